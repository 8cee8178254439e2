"""What every method of one run shares."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from truelevel.arrays import Floats
from truelevel.building import Building
from truelevel.building.model import Model
from truelevel.concrete import elastic_modulus
from truelevel.errors import InputError, unknown
from truelevel.methods.build_layout import Sites, lay_out
from truelevel.results.stored import Arrays
from truelevel.structure.assembly import assemble
from truelevel.structure.matrices import Matrix, directions, with_values
from truelevel.structure.superelements import condense_plates

KN_M2_PER_MPA = 1000

Progress = Callable[[float], None]
"""Told the share of a method's work that is done. It may raise, to cancel."""


class PreparedModel:
    """A building, ready for analysis."""

    def __init__(self, model: Model, case: str | None = None, *, stage_forces: bool = True) -> None:
        if case is not None and case not in model.building.cases:
            raise InputError(unknown("case", case, model.building.cases))
        self.model = model
        self.case = case
        self.stage_forces = stage_forces
        """Whether a history keeps the forces of every stage, or of the last alone."""
        self.sinking = model.sinking if case is None else None
        """Prescribed settlement belongs to no load case."""
        self.gives_verdict = False
        """Whether the method at work is the run's most complete, with all its loads."""
        self.warnings: list[str] = []
        self.defaults: list[str] = []
        self.sites = Sites(model)
        self.layout = lay_out(model, self.sites)
        self.structure = condense_plates(assemble(model))

    def with_whole_plates(self) -> "PreparedModel":
        """Return the same run with every shell's own modes, for a method that changes single elements."""
        if not self.structure.strain.superelements:
            return self
        whole = copy.copy(self)
        whole.structure = assemble(self.model)
        vars(whole).pop("translations_mm", None)
        return whole

    def with_concrete_of(self, building: Building) -> "PreparedModel":
        """Return the same run for a building that differs only in the modulus, creep and shrinkage of its concretes."""
        other = copy.copy(self)
        other.model = replace(self.model, building=building)
        other.structure = replace(self.structure, model=other.model)
        vars(other).pop("elastic_moduli", None)
        return other

    @cached_property
    def sizes(self) -> Floats:
        """The size of each of `model.actions` in this run: its case's sustained share, or the chosen case alone."""
        actions, cases = self.model.actions, self.model.building.cases
        if self.case is None:
            # The last factor is for the site load of shoring.
            factors = [*(case.factor for case in cases.values()), 1.0]
        else:
            factors = [*(float(name == self.case) for name in cases), 0.0]
        sizes: Floats = actions.size * np.array(factors)[actions.case]
        return sizes

    @cached_property
    def translations_mm(self) -> Matrix:
        """From the unknowns to the movement of every joint along x, then along y, and then down."""
        rows = self.structure.unknowns.movement[directions(self.sites.nodes)[:, :3].T.ravel()]
        scales = np.repeat([1e3, 1e3, -1e3], len(self.sites.nodes))
        return with_values(rows, rows.data * np.repeat(scales, np.diff(rows.indptr)))

    def pattern_sizes(self, day: float) -> Floats:
        """Return the size of each pattern, once a day's loads have come and gone."""
        actions = self.model.actions
        acting = (actions.applied <= day) & (day < actions.removed)
        return np.bincount(actions.pattern, self.sizes * acting, self.model.patterns.count).astype(float)

    @cached_property
    def elastic_moduli(self) -> Floats:
        """The 28-day modulus of each cohort, in kN/m²."""
        materials = self.model.building.materials
        moduli = [s.modulus_mpa or elastic_modulus(materials[s.material]) for s in self.structure.substances]
        return np.asarray(KN_M2_PER_MPA * np.array(moduli)[self.structure.cohorts.substance])


@dataclass(frozen=True)
class Method:
    """A way to analyse a building. `run` returns the arrays of a `MethodResult`, or raises `NotApplicableError`."""

    title: str
    summary: str
    run: Callable[[PreparedModel, Progress], Arrays]
    effort: float = 1
    """A shortcut's time, as a multiple of one-step's."""
    imports: tuple[str, ...] = ()
    """Slow libraries that it imports late. They are loaded before it is timed."""
