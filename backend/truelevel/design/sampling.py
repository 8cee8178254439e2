"""Draw samples of modulus, creep and shrinkage, analyse a few of them, and interpolate the rest."""

import hashlib
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from truelevel.arrays import Floats
from truelevel.building import Building, expand
from truelevel.building.schema.limits import Check, Limit
from truelevel.design.concrete_multipliers import (
    METHOD,
    blaming,
    concretes_of,
    medians_of,
    scatter_of,
    variation_of,
    with_multipliers,
)
from truelevel.design.interpolation import SPLIT, most_telling, weights
from truelevel.design.limits.measures import measure
from truelevel.design.makeup import Makeup, makeup_of
from truelevel.errors import InputError
from truelevel.methods import analyse
from truelevel.methods.prepared import PreparedModel
from truelevel.methods.rough import RoughMovements, rough_movements
from truelevel.results import Analysis, History, Layout, MethodResult
from truelevel.results.method import SAME_DAY
from truelevel.results.stored import prefixed

_LEAST_MULTIPLIERS = (0.3, 0.05, 0.05)
_DOUBT, _TOLERABLE_DOUBT = 0.0045, 0.0175
"""As a share of a standard deviation. A band from 5% to 95% is 3.3 of those wide."""
_GROUND_DOUBT = 5
"""A frame that spreads a settlement is unlike the small frames that the interpolation has in mind."""
_FEWEST, _USUAL_MOST = 8, 14
"""More are analysed only while these leave more than the tolerable doubt."""
_WORTH_INTERPOLATING = 0.65
"""If more than this share of the samples would have to be analysed, all are."""

Multipliers = dict[str, list[float]]
Sample = dict[str, NDArray[Any]]
_Progress = Callable[[float, str], None]


def draw_multipliers(building: Building) -> list[Multipliers]:
    """Return each sample's multipliers by concrete, from a seeded Latin hypercube: normal, or lognormal if measured."""
    settings, concretes = building.uncertainty, concretes_of(building)
    count, generator = settings.samples, np.random.default_rng(settings.seed)
    strata = np.array([NormalDist().inv_cdf((n + 0.5) / count) for n in range(count)])
    # The middles of the strata miss the tails, and with them a little of the variance.
    scores = generator.permuted(np.tile(strata / strata.std(), (len(concretes) + 1, 3, 1)), axis=2)
    mixed = np.sqrt(settings.correlation) * scores[0] + np.sqrt(1 - settings.correlation) * scores[1:]
    variation = np.array([variation_of(scatter_of(building, name)) for name in concretes])
    if settings.basis == "measured":
        medians = np.array([list(medians_of(building, name).values()) for name in concretes])
        values = medians * np.exp(np.sqrt(np.log1p(variation**2)) * mixed.transpose(2, 0, 1))
    else:
        values = 1 + variation * mixed.transpose(2, 0, 1)
    values = np.maximum(values, _LEAST_MULTIPLIERS).round(6)
    return [dict(zip(concretes, sample, strict=True)) for sample in values.tolist()]


def samples_to_analyse(building: Building) -> list[int]:
    """Return the positions of the samples from which the rest can be interpolated. That may be all of them."""
    every, makeup = list(range(building.uncertainty.samples)), makeup_of(building)
    if building.analysis.second_order:  # Near buckling, no movement is nearly linear in the multipliers.
        return every
    caution = _GROUND_DOUBT if building.soil or building.settlements else 1
    for chosen, doubt in most_telling(_as_cases(makeup, draw_multipliers(building)), makeup):
        if len(chosen) > _WORTH_INTERPOLATING * len(every):
            break
        if len(chosen) >= _FEWEST and caution * doubt < (_DOUBT if len(chosen) < _USUAL_MOST else _TOLERABLE_DOUBT):
            return chosen
    return every


def take_samples(building: Building, analysis: Analysis, progress: _Progress | None = None) -> list[Sample]:
    """Return every sample. `analysis` is the building's own, with every multiplier at 1."""
    drawn, chosen = draw_multipliers(building), samples_to_analyse(building)
    report = progress or (lambda share, label: None)

    def step(n: int) -> _Progress:
        """The building's own concrete and the interpolation count as two more steps."""
        return lambda share, _: report((n + share) / (len(chosen) + 2), "sampling")

    if len(chosen) == len(drawn):
        return [run_sample(building, multipliers, step(n)) for n, multipliers in enumerate(drawn)]
    # The samples share one mesh and one assembly, and are solved for their movements alone.
    prepared = PreparedModel(expand(_variant(building, {})))
    if not np.array_equal(prepared.layout.joints.xyz_m, analysis.layout.joints.xyz_m):
        raise InputError("these results are not of this building: analyse it again")
    with threadpool_limits(limits=1):
        own = _rough(prepared, {}, step(0))
        changes = np.empty((len(chosen), *own.parts_mm.shape), np.float32)
        of_loads = np.empty((len(chosen), *own.of_loads_mm.shape), np.float32)
        # Each change is between two rough solutions, so that most of their error cancels.
        for n, case in enumerate(chosen):
            variant = _rough(prepared, drawn[case], step(n + 1))
            changes[n], of_loads[n] = variant.parts_mm - own.parts_mm, variant.of_loads_mm - own.of_loads_mm
    if not np.array_equal(_history_of(analysis).days, own.days):  # A solver that took other steps stored it.
        analysis = analyse(prepared.model.building, METHOD, progress=step(len(chosen) + 1))
    makeup = makeup_of(building)
    cases = _as_cases(makeup, drawn)
    by_part = weights(cases[chosen], cases, makeup)
    samples = []
    for n, shares in enumerate(np.stack([by_part[part] for part in SPLIT], axis=2, dtype=np.float32)):
        step(len(chosen) + 1)(n / len(drawn), "")
        after = np.tensordot(shares, changes, 2)
        before_loads = after - np.tensordot(shares[:, SPLIT.index("elastic")], of_loads, 1)
        samples.append(_kept(building, analysis.layout, _moved_further(analysis, after, before_loads)))
    return samples


def run_sample(
    building: Building, multipliers: Mapping[str, Sequence[float]], progress: _Progress | None = None
) -> Sample:
    """Analyse one sample."""
    with blaming(multipliers):
        analysis = analyse(_variant(building, multipliers), METHOD, progress=progress, stage_forces=False)
    return _kept(building, analysis.layout, analysis[METHOD])


def datum_key(limit: Limit) -> str:
    """Name a quantity and its datum, shortly: a case's own name may be too long for a stored array."""
    datum = limit.model_dump_json(include={"datum", "case", "when"}, exclude_none=True)
    return f"{limit.check}/{hashlib.sha256(datum.encode()).hexdigest()[:16]}"


def _variant(building: Building, multipliers: Mapping[str, Sequence[float]]) -> Building:
    return with_multipliers(building.model_copy(update={"readings": []}), multipliers)


def _rough(prepared: PreparedModel, multipliers: Multipliers, progress: _Progress) -> RoughMovements:
    variant = prepared.with_concrete_of(with_multipliers(prepared.model.building, multipliers))
    return rough_movements(variant, lambda share: progress(share, METHOD))


def _as_cases(makeup: Makeup, drawn: Sequence[Multipliers]) -> Floats:
    return np.array([[multipliers[name] for name in makeup.concretes or multipliers] for multipliers in drawn])


def _history_of(analysis: Analysis) -> History:
    history = analysis[METHOD].history
    assert history is not None
    return history


def _moved_further(analysis: Analysis, after_loads: NDArray[Any], before_loads: NDArray[Any]) -> MethodResult:
    """Return the run's result with more movement along x, y and down, at every stage. Its forces stay."""
    history = _history_of(analysis)
    x, y, down = after_loads + np.array([history.sway_x_mm, history.sway_y_mm, history.after_mm])
    x_before, y_before, down_before = before_loads + np.array([*history.sway_before_loads_mm, history.before_loads_mm])
    moved = {"sway_x_mm": x, "sway_y_mm": y, "after_mm": down, "before_loads_mm": down_before}
    own = dict(prefixed("history", moved | {"before_loads_sway_x_mm": x_before, "before_loads_sway_y_mm": y_before}))
    own["after_mm"] = down[np.searchsorted(history.days, analysis[METHOD].days - SAME_DAY)]
    own["before_mm"] = _before_mm(analysis.layout, history.days, down_before)
    prefix = f"methods/{METHOD}"
    return MethodResult(ChainMap(dict(prefixed(prefix, own)), analysis.arrays), f"{prefix}/")  # type: ignore[arg-type]


def _before_mm(layout: Layout, days: Floats, before_loads_mm: Floats) -> Floats:
    """Add up, from the ground, how far the joint below had moved when each joint joined."""
    joints = layout.joints
    stage = np.minimum(np.searchsorted(days, joints.joins_day - SAME_DAY), len(days) - 1)
    standing = np.flatnonzero(joints.below >= 0)
    standing = standing[np.argsort(joints.xyz_m[standing, 2], kind="stable")]
    before = np.zeros(len(joints))
    for level in np.split(standing, np.flatnonzero(np.diff(joints.xyz_m[standing, 2])) + 1):
        below = joints.below[level]
        before[level] = before[below] + np.nan_to_num(before_loads_mm[stage[level], below])
    return before


def _kept(building: Building, layout: Layout, result: MethodResult) -> Sample:
    """Keep the worst value of every place from each usual datum, so that limits can change later."""
    kept = {"after_mm": result.after_mm, "total_mm": result.total_mm}
    peaks: dict[str, Floats] = {}
    for limit in _datums(building):
        if (same := datum_key(_plainest(building, limit))) not in peaks:
            try:
                peaks[same] = measure(building, layout, result, limit).peak_mm
            except InputError:
                continue
        kept[datum_key(limit)] = peaks[same]
    return {name: values.astype(np.float32) for name, values in kept.items()}


def _plainest(building: Building, limit: Limit) -> Limit:
    """Cases that are applied at one time have one datum."""
    if limit.case not in building.cases:
        return limit
    return limit.model_copy(update={"case": None, "when": building.cases[limit.case or ""].applied})


def _datums(building: Building) -> Iterator[Limit]:
    yield from (*building.limits, Limit(check="lean", limit_mm=1))
    checks: tuple[Check, ...] = ("differential", "storey-height")
    for check in checks:
        yield from (Limit(check=check, limit_mm=1), Limit(check=check, datum="total", limit_mm=1))
        yield from (Limit(check=check, datum="event", case=case, limit_mm=1) for case in list(building.cases)[:12])
