"""Print the seconds of several analyses in a process that has already done one.

python benchmarks/solver/warm.py BUILDING METHOD
"""

import sys
import timeit

from truelevel import analyse, read_building

if __name__ == "__main__":
    _, path, method = sys.argv
    times = timeit.repeat(
        lambda: analyse(read_building(path), method), setup="import gc; gc.enable()", repeat=8, number=1
    )
    print(*times[1:])
