"""Assemble a model's elements, constraints and loads."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.model import Model
from truelevel.structure.frame import Frames, build_frames
from truelevel.structure.matrices import Entries, Matrix, directions, distinct_rows, matrix, times
from truelevel.structure.modes import SPRING, Modes, Substance, Substances
from truelevel.structure.piers import pier_forces
from truelevel.structure.recovery import STATIONS, Reading, frame_forces, stacked
from truelevel.structure.shells import build_shells
from truelevel.structure.span_loads import SpanLoads, span_loads
from truelevel.structure.unknowns import Unknowns, find_unknowns


@dataclass(frozen=True)
class Cohorts:
    """Runs of modes that share a level, a substance and their dates, and so a modulus. They are in order of level."""

    size: Ints
    level: Ints
    substance: Ints
    cast: Floats
    joins: Floats
    removed: Floats

    def present_on(self, day: float) -> Flags:
        """Flag the cohorts that act on a day."""
        return (self.joins <= day) & (day < self.removed)


@dataclass(frozen=True)
class Structure:
    """A building as matrices, in kN and m."""

    model: Model
    unknowns: Unknowns
    substances: list[Substance]
    cohorts: Cohorts
    strain: Matrix
    """From the unknowns to the strains of the modes."""
    free_shrinkage: Floats
    loads: Matrix
    """From the sizes of the patterns to the loads on the unknowns."""
    load_totals: Floats
    """The force of each pattern along x, y and z: shape (3, patterns)."""
    forces: dict[str, Reading]
    """Each force, in every member and then in every pier."""
    reactions: Reading
    """In the six directions of every support."""
    basic_forces: Matrix
    """From the stresses to the six basic forces of every segment."""
    shell_modes: Matrix
    """Which modes belong to each shell: shape (shells, modes)."""


def assemble(model: Model) -> Structure:
    """Build the matrices of the whole building. A stage of construction is a choice of moduli, some of them zero."""
    substances, unknowns = Substances(), find_unknowns(model)
    frames = build_frames(model, substances)
    shells = list(build_shells(model, substances))
    springs = _springs(model, unknowns, substances)
    groups = [frames.modes, *(part.modes for part in shells), springs]
    nodal_strain = sparse.vstack([modes.strain for modes in groups], format="csr")
    shrinkage = np.concatenate([modes.free_shrinkage for modes in groups])
    strain = _without_round_off(nodal_strain @ unknowns.movement, nodal_strain)
    acts = (np.diff(strain.indptr) > 0) | (shrinkage != 0)
    kept, cohorts = _sorted_into_cohorts(groups, acts)
    spans = span_loads(model, frames, STATIONS)
    nodal_loads = _nodal_loads(model, frames, spans)

    chosen = matrix((len(acts), len(kept)), [(kept, np.arange(len(kept)), 1.0)])
    first_shell, first_spring = len(frames.modes.pour), len(acts) - len(springs.pour)
    basic_forces, in_shells = frames.force @ chosen[:first_shell], chosen[first_shell:first_spring]
    no_shells = matrix((len(model.shells.panel), 0), [])
    shell_modes = sparse.hstack([no_shells, *(part.shells for part in shells)], format="csr") @ in_shells
    in_frames = frame_forces(model, basic_forces, spans)
    in_piers = pier_forces(model, shells, in_shells, shell_modes)
    supports = directions(model.supports.nodes).ravel()
    is_held = matrix(
        (len(supports), nodal_loads.shape[0]),
        [(np.arange(len(supports)), supports, 1.0 * unknowns.held.ravel()[supports])],
    )
    pushes = (nodal_strain @ is_held.T).T.tocsr() @ chosen - springs.strain[:, supports].T @ chosen[first_spring:]
    return Structure(
        model=model,
        unknowns=unknowns,
        substances=list(substances.numbers),
        cohorts=cohorts,
        strain=strain[kept],
        free_shrinkage=shrinkage[kept],
        loads=(unknowns.movement.T.tocsr() @ nodal_loads),
        load_totals=np.array([nodal_loads[axis::6].sum(axis=0) for axis in range(3)]),
        forces={name: stacked([in_frames[name], *([in_piers[name]] if in_piers else [])]) for name in in_frames},
        reactions=Reading(pushes, -(is_held @ nodal_loads)),
        basic_forces=basic_forces,
        shell_modes=shell_modes,
    )


def _springs(model: Model, unknowns: Unknowns, substances: Substances) -> Modes:
    nodes = model.nodes
    node, direction = np.nonzero(unknowns.springs)
    rows = np.arange(len(node))
    strain = matrix(
        (len(node), 6 * len(nodes.xyz)), [(rows, 6 * node + direction, np.sqrt(unknowns.springs[node, direction]))]
    )
    substance = np.full(len(node), substances.number(SPRING))
    pours = np.column_stack([nodes.level[node], substance, nodes.joins[node], nodes.joins[node], nodes.removed[node]])
    return Modes(strain, np.zeros(len(node)), rows, pours)


def _without_round_off(strain: Matrix, nodal_strain: Matrix) -> Matrix:
    """Drop what is left of the modes that a rigid floor cancels."""
    size = np.sqrt(times(_squared(nodal_strain), np.ones(nodal_strain.shape[1])))
    strain.data[np.abs(strain.data) < 1e-9 * np.repeat(size, np.diff(strain.indptr))] = 0
    strain.eliminate_zeros()
    return strain


def _squared(entries: Matrix) -> Matrix:
    """Square each entry, without the sorting that `power` does first."""
    return sparse.csr_array((entries.data**2, entries.indices, entries.indptr), shape=entries.shape)


def _sorted_into_cohorts(groups: list[Modes], acts: Flags) -> tuple[Ints, Cohorts]:
    pours = np.vstack([modes.pours for modes in groups])
    offsets = np.cumsum([0, *(len(modes.pours) for modes in groups)])
    first, kind = distinct_rows(pours)
    cohort = kind[np.concatenate([modes.pour + offset for modes, offset in zip(groups, offsets, strict=False)])]
    kept = np.flatnonzero(acts)
    size = np.bincount(cohort[kept], minlength=len(first))
    level, substance, cast, joins, removed = pours[first[size > 0]].T
    cohorts = Cohorts(size[size > 0], level.astype(np.intp), substance.astype(np.intp), cast, joins, removed)
    return kept[np.argsort(cohort[kept], kind="stable")], cohorts


def _nodal_loads(model: Model, frames: Frames, spans: SpanLoads) -> Matrix:
    patterns, segments = model.patterns, model.segments
    on_nodes = patterns.on_nodes
    ends = directions(segments.nodes[spans.segment])[..., :3]
    entries: list[Entries] = [
        (directions(on_nodes[:, 1].astype(np.intp)), on_nodes[:, :1], on_nodes[:, 2:]),
        *_shell_loads(model),
        (ends, spans.pattern[:, None, None], spans.ends @ segments.axes[spans.segment]),
    ]
    return matrix((6 * len(model.nodes.xyz), patterns.count), entries) - frames.deformation.T.tocsr() @ spans.fixed


def _shell_loads(model: Model) -> list[Entries]:
    table = model.patterns.on_shells
    pattern, shell = table[:, :1], table[:, 1].astype(np.intp)
    corners = model.shells.nodes[shell]
    shares = (corners >= 0) / (corners >= 0).sum(axis=1, keepdims=True)
    forces, places = -shares * table[:, 2:], model.nodes.xyz[corners]
    # Like a beam's wL²/12, these moments cancel inside a plate and act along its edges. A bed of springs pushes back at
    # the nodes alone, so there the load must too.
    levers = ((shares[..., None] * places).sum(axis=1, keepdims=True) - places) / 3
    bedded = ((model.supports.springs[corners, 2] > 0) | (corners < 0)).all(axis=1)
    levers *= ((model.panels.kind == "slab")[model.shells.panel[shell]] & ~bedded)[:, None, None]
    return [
        (6 * corners + 2, pattern, forces),
        (6 * corners + 3, pattern, forces * levers[..., 1]),
        (6 * corners + 4, pattern, -forces * levers[..., 0]),
    ]
