"""What every check of one building has to hand."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from truelevel import methods
from truelevel.building import Building
from truelevel.design.hand_checks.formulas import loads
from truelevel.design.hand_checks.model.cases import Solved, solve
from truelevel.design.hand_checks.model.sheet import Sheet
from truelevel.design.hand_checks.model.spans import Span, find_runs
from truelevel.design.hand_checks.model.structure import Member, Panel, Structure
from truelevel.design.hand_checks.model.takedown import Carried, take_down
from truelevel.design.hand_checks.model.takeoff import GRAVITY, Takeoff, gravity_cases
from truelevel.design.hand_checks.working import Working

STRENGTH_FACTORS = np.array([1.2, 1.6])
"""On dead and live load, wherever a rule asks for a factored force without an earthquake."""


class Context:
    """The structure, its loads by hand, and the solver's results under gravity."""

    def __init__(self, building: Building) -> None:
        self.building = building
        self.settings = building.hand_checks
        self.sheet = Sheet()
        self.structure = Structure(building, methods.building_layout(building))
        self.takeoff = Takeoff(self.structure)
        self.levels = range(1, self.structure.top + 1)
        self.seismic_beam_moments_knm: dict[Span, float] = {}
        """The frame checks leave these for the sizing of beams."""

    @cached_property
    def solved(self) -> dict[int, Solved]:
        """The results of dead (0) and live (1) load, where the building has them."""
        cases = [gravity_cases(self.building, kind) for kind in GRAVITY]
        return {n: solve(self.building, names) for n, names in enumerate(cases) if names}

    def gravity(self) -> Iterator[tuple[int, str, Solved]]:
        """The position, name and results of dead and of live load."""
        return ((n, GRAVITY[n], solved) for n, solved in self.solved.items())

    @cached_property
    def carried(self) -> dict[Member | Panel, Carried]:
        """The load in each column and wall, by tributary areas."""
        return take_down(self.takeoff, self.runs)

    @cached_property
    def runs(self) -> dict[int, list[list[Span]]]:
        """The continuous runs of spans on each level above the ground."""
        return {level: find_runs(self.structure, level) for level in self.levels}

    @cached_property
    def is_braced(self) -> bool:
        """Whether there is any wall or brace."""
        return any(self.structure.walls.values()) or any(self.structure.braces.values())

    def seismic_weight(self) -> Working | None:
        """H4 with the mean area and loads of the floors, if there are any."""
        floors = [floor for level in self.levels if (floor := self.takeoff.floors[level]).area_m2]
        if not floors:
            return None
        area = sum(floor.area_m2 for floor in floors)
        dead, live = (np.sum([floor.spread_kn for floor in floors], axis=0) / area).tolist()
        share = self.settings.live_share
        return loads.seismic_weight(
            storeys=len(floors),
            floor_area_m2=area / len(floors),
            dead_kn_m2=dead,
            live_kn_m2=live,
            live_share=share,
            walls_kn=sum(float(self.takeoff.walls_and_strips_kn(level) @ [1, share]) for level in self.levels),
        )
