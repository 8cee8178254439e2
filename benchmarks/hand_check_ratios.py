"""Print the ratios of hand to solver on five regular frames: python -m benchmarks.hand_check_ratios"""

from collections import Counter, defaultdict

import numpy as np
from tests.hand_checks.buildings import REGULAR_FRAMES, checked


def main() -> None:
    ratios = defaultdict(list)
    for name, building in REGULAR_FRAMES.items():
        rows = [row for row in checked(building()).rows if row.measure and row.ratio]
        print(f"{name}: {dict(Counter(row.verdict for row in rows))}")
        for row in rows:
            ratios[row.measure].append(row.ratio)
    for measure, values in ratios.items():
        low, middle, high = np.percentile(values, [5, 50, 95])
        print(f"{measure.check} {measure.quantity}: {middle:.2f} ({low:.2f} to {high:.2f})")


if __name__ == "__main__":
    main()
