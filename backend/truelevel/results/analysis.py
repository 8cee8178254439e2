"""The whole result of a run."""

from functools import cached_property
from typing import Any

import numpy as np

from truelevel.arrays import Floats, Ints
from truelevel.errors import InputError, unknown
from truelevel.results.layout import Layout
from truelevel.results.method import MethodResult
from truelevel.results.stored import ArrayGroup, Stored


class SlabPeaks(ArrayGroup):
    """The greatest load that shoring puts on each floor. Empty without shoring."""

    storey = Stored[Ints]()
    ratio = Stored[Floats]()
    """As a multiple of the floor's own weight."""
    load_kn_m2 = Stored[Floats]()
    day = Stored[Floats]()
    age_days = Stored[Floats]()


class Analysis(ArrayGroup):
    """The results of every method that was run: `analysis["staged"].after_mm`.

    All of it is in `arrays`, so `numpy.savez(path, **analysis.arrays)` keeps it and `Analysis(numpy.load(path))`
    brings it back.
    """

    def summary(self) -> dict[str, Any]:
        """Return the contents of run.json."""
        return dict(self._document("summary"))

    @cached_property
    def methods(self) -> list[str]:
        """The methods that gave results, in the order asked for."""
        return list(self.summary()["methods"])

    @property
    def warnings(self) -> list[str]:
        """What the engineer should know before trusting the numbers."""
        return list(self.summary()["warnings"])

    @property
    def defaults(self) -> list[str]:
        """The values that the file left to Truelevel."""
        return list(self.summary()["defaults"])

    @cached_property
    def layout(self) -> Layout:
        """The joints, members and supports to which the results belong."""
        return Layout(self.arrays)

    @cached_property
    def shoring(self) -> SlabPeaks:
        """The peak load on each shored floor."""
        return SlabPeaks(self.arrays, "shoring/")

    @cached_property
    def results(self) -> dict[str, MethodResult]:
        """Each method's result."""
        return {method: MethodResult(self.arrays, f"methods/{method}/") for method in self.methods}

    def __getitem__(self, method: str) -> MethodResult:
        if method not in self.results:
            raise InputError(f"this run has no results by that method: {unknown('method', method, self.methods)}")
        return self.results[method]

    def balance(self) -> list[dict[str, Any]]:
        """Return the downward load and the upward reaction of each method's last state, where it has forces."""
        return [
            {
                "method": method,
                "load_kn": float(result.applied_kn[-1, 2]),
                "reaction_kn": float(np.nansum(result.reactions[-1, :, 2])),
            }
            for method, result in self.results.items()
            if np.isfinite(result.applied_kn[-1, 2])
        ]
