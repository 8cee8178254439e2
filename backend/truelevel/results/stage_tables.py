"""The tables that follow construction: stages, envelopes and shoring."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from truelevel.arrays import Floats
from truelevel.results.analysis import Analysis
from truelevel.results.method import STAGE_FORCES, Envelope, History
from truelevel.results.table import Table, stack


def stages(analysis: Analysis) -> Table:
    """What happens at each stage, with the total reaction and the largest movements."""
    header = ("method", "day", "stage", "up_kn", "after_mm", "sway_x_mm", "sway_y_mm")
    rows = analysis.layout.joints.reported

    def largest(values: Floats) -> Floats:
        greatest, least = (pick.reduce(values[:, rows], axis=1, initial=0) for pick in (np.fmax, np.fmin))
        return np.asarray(np.where(greatest >= -least, greatest, least))

    blocks = (
        [method, history.days, history.labels, history.reaction_kn, *(largest(history.array(n)) for n in header[-3:])]
        for method, history in _histories(analysis)
    )
    return stack(header, blocks)


def envelope(analysis: Analysis) -> Table:
    """The extreme forces in each member over all stages, each with the day that governs."""
    members = analysis.layout.members
    header = (
        *("method", "day", "storey", "kind", "member"),
        *("axial_min_kn", "axial_min_day", "axial_max_kn", "axial_max_day"),
        *("m_min_knm", "m_min_day", "m_max_knm", "m_max_day", "v_kn", "v_day", "m_b_knm", "m_b_day"),
    )
    moments = ("m_start_knm", "m_mid_knm", "m_end_knm")

    def block(method: str, extremes: Envelope) -> Iterator[Any]:
        yield from (method, np.nan, members.storey, members.kind, members.name)
        for forces in (("axial_kn",), moments):
            yield from _governing(extremes, forces, np.negative)
            yield from _governing(extremes, forces, np.positive)
        yield from _governing(extremes, ("v_start_kn", "v_end_kn"), np.abs)
        yield from _governing(extremes, ("m_b_start_knm", "m_b_end_knm"), np.abs)

    return stack(header, (list(block(method, history.envelope)) for method, history in _histories(analysis)))


def sway_envelope(analysis: Analysis) -> Table:
    """The largest sway of each level over all stages, with the day that governs."""
    joints = analysis.layout.joints
    header = ("method", "day", "storey", "sway_x_mm", "sway_x_day", "sway_y_mm", "sway_y_day")

    def row(method: str, history: History, storey: int) -> Iterator[Any]:
        yield from (method, np.nan, storey)
        chosen = np.flatnonzero(joints.reported & (joints.storey == storey))
        for after, before in zip((history.sway_x_mm, history.sway_y_mm), history.sway_before_loads_mm, strict=True):
            on_level = np.vstack([after[:, chosen], before[:, chosen]])
            stage, joint = divmod(int(np.fmax(np.abs(on_level), -1).argmax()), len(chosen))
            yield from (on_level[stage, joint], history.days[stage % len(history.days)])

    storeys = np.unique(joints.storey[joints.reported])
    return stack(header, (list(row(*found, storey)) for found in _histories(analysis) for storey in storeys))


def shoring(analysis: Analysis) -> Table:
    """The peak load on each shored floor."""
    peaks = analysis.shoring
    blocks = (
        [method, peaks.day, peaks.storey, peaks.age_days, peaks.ratio, peaks.load_kn_m2]
        for method, _ in _histories(analysis)
    )
    return stack(("method", "day", "storey", "age_days", "peak_ratio", "peak_kn_m2"), blocks)


def _histories(analysis: Analysis) -> Iterator[tuple[str, History]]:
    return ((method, result.history) for method, result in analysis.results.items() if result.history is not None)


def _governing(extremes: Envelope, forces: tuple[str, ...], severity: np.ufunc) -> tuple[Floats, Floats]:
    rows = [STAGE_FORCES.index(force) for force in forces]
    values = np.vstack([extremes.least[rows], extremes.greatest[rows]])
    days = np.vstack([extremes.least_day[rows], extremes.greatest_day[rows]])
    worst = severity(values).argmax(axis=0), np.arange(values.shape[1])
    return values[worst], days[worst]
