"""The methods of analysis. A new one is one module and one line here."""

from truelevel.methods.job import Method
from truelevel.methods.one_step import one_step
from truelevel.methods.staged import staged
from truelevel.methods.time_dependent import time_dependent

METHODS: dict[str, Method] = {
    "one-step": Method("One-step", "The finished building takes all its loads at once.", one_step),
    "staged": Method("Staged", "Each load acts on the part that stands when it arrives.", staged, effort=2),
    "time-dependent": Method("Time-dependent", "Staged, with creep, shrinkage and ageing.", time_dependent, effort=12),
}
