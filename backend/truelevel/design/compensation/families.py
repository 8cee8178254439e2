"""A schedule of a few families of column lines, in a few zones of storeys."""

from typing import NamedTuple

import numpy as np

from truelevel.arrays import Flags, Floats, Ints
from truelevel.building.schema.compensation import CompensationSettings
from truelevel.design.compensation.shortfalls import Uprights
from truelevel.design.compensation.zoning import choose_amounts, choose_zones, least_step, worst_step
from truelevel.design.families import clusterings
from truelevel.results.gauges import Gauges

ALLOWANCE_MM = 0.3
"""What a simpler schedule may add to the worst step."""
_ROUNDS = 3
_OTHER_TRADE_MM = 1e4


class Zoned(NamedTuple):
    """Arrays with a value for each joint."""

    preset_mm: Floats
    family: Ints
    """From 1, which is built as drawn. It is 0 for a joint that is no support."""


def plan_families(
    uprights: Uprights, pairs: Gauges, steps_mm: tuple[Floats, Floats], wanted_mm: Floats, built_mm: Floats
) -> Zoned:
    """Choose the families, the zones and their amounts.

    Args:
        uprights: The supports, and the settings.
        pairs: The neighbours.
        steps_mm: The least and the greatest step of each pair.
        wanted_mm: The preset that would suit each joint by itself.
        built_mm: The presets that can no longer change, and NaN elsewhere.
    """
    settings, is_open = uprights.settings, uprights.supports & np.isnan(built_mm)
    search = _Search(uprights, pairs, steps_mm, built_mm)
    preset, family = np.nan_to_num(built_mm), np.zeros(search.count, dtype=np.intp)
    if search.without > settings.tolerance_mm / settings.step_mm:
        family = search.best_families(wanted_mm)
        amounts = _amounts(search.excess(family), settings, np.unique(uprights.joints.storey[is_open]))
        # Families that came out alike are one.
        _, first, same = np.unique(amounts, axis=1, return_index=True, return_inverse=True)
        preset[is_open] = settings.step_mm * amounts[uprights.joints.storey, family[uprights.unit]][is_open]
        family = np.unique(first[same.ravel()][family], return_inverse=True)[1]
    return Zoned(preset, np.where(uprights.supports, family[uprights.unit] + 1, 0))


def _amounts(excess: Floats, settings: CompensationSettings, open_storeys: Ints) -> Ints:
    """Return whole steps, of shape (levels, families)."""
    amounts, first = np.zeros(excess.shape[:2], dtype=np.intp), int(open_storeys[0])
    may_start = (np.arange(first, len(excess)) - 1) % settings.piece_storeys == 0
    allowance = ALLOWANCE_MM / settings.step_mm
    zones = choose_zones(excess[first:], most=settings.max_zones, allowance=allowance, may_start=may_start)
    harmless = min(max(step for _, step in zones), settings.tolerance_mm / settings.step_mm)
    for zone, step in zones:
        own = excess[first:][zone].max(axis=0)
        if worst_step(own, amounts[0]) > harmless:
            amounts[first:][zone] = choose_amounts(own, step)
    return amounts


class _Search:
    """Gathers the units into families. Steps are counted in rounding steps, and each pair is taken both ways round."""

    def __init__(self, uprights: Uprights, pairs: Gauges, steps_mm: tuple[Floats, Floats], built_mm: Floats) -> None:
        self._uprights, self._step = uprights, uprights.settings.step_mm
        self.count = int(uprights.unit.max()) + 1
        self._levels = int(uprights.joints.storey.max()) + 1
        # A place along a wall goes with the wall's nearer end.
        nearer = np.abs(pairs.built.weights).reshape(-1, 2, 2).argmax(axis=2) + np.array([0, 2])
        # What is built is as fixed as the core, once its preset is taken off the step.
        ends = np.where(np.isnan(built_mm), uprights.unit, 0)[np.take_along_axis(pairs.built.joints, nearer, axis=1)]
        low, high = ((each - pairs.built.of(np.nan_to_num(built_mm))) / self._step for each in steps_mm)
        kept: Flags = np.isfinite(low + high) & (ends[:, 0] != ends[:, 1])
        self._start, self._end = np.vstack([ends[kept], ends[kept, ::-1]]).T
        self._storey, self._excess = np.tile(pairs.storey[kept], 2), np.r_[high[kept], -low[kept]]
        self.without = float(self._excess.max(initial=0))
        self._is_steel = np.bincount(uprights.unit, uprights.is_piece, self.count) > 0

    def excess(self, family: Ints) -> Floats:
        size = int(family.max()) + 1
        table = np.full((self._levels, size, size), -np.inf)
        np.maximum.at(table, (self._storey, family[self._start], family[self._end]), self._excess)
        return table

    def best_families(self, wanted_mm: Floats) -> Ints:
        """Try each number of families, and keep the fewest that do nearly as well as any."""
        counts, tried = range(2, min(self._uprights.settings.most_families, self.count) + 1), []
        for first in clusterings(self._profiles(wanted_mm), most=counts, within_mm=0):
            family = _core_first(first)
            for _ in range(_ROUNDS):
                excess = self.excess(family)
                steps = least_step(excess)
                tried.append((int(family.max()), float(steps.max()), float(steps.mean()), family))
                if np.array_equal(family, family := self._moved(family, excess, steps)):
                    break
        allowance = ALLOWANCE_MM / self._step
        worst = min(each[1] for each in tried)
        close = [each for each in tried if each[1] <= worst + allowance]
        return min(close, key=lambda each: each[2] + allowance * each[0])[3]

    def _profiles(self, wanted_mm: Floats) -> Floats:
        """Each unit's wanted preset by level, carried on past its ends. Pieces are kept apart from what is cast."""
        supports, levels = self._uprights.supports, np.arange(self._levels)
        place = self._uprights.unit[supports] * self._levels + self._uprights.joints.storey[supports]
        total, count = (
            np.bincount(place, values, self.count * self._levels).reshape(self.count, -1)
            for values in (wanted_mm[supports], None)
        )
        rows = [np.interp(levels, levels[n > 0], own[n > 0] / n[n > 0]) for own, n in zip(total, count, strict=True)]
        return np.column_stack([rows, _OTHER_TRADE_MM * self._is_steel])

    def _moved(self, family: Ints, excess: Floats, steps: Floats) -> Ints:
        """Move each unit to the family whose amounts suit it best, beside its own neighbours."""
        some = np.unique(np.r_[np.linspace(0, self._levels - 1, 12).round().astype(int), np.argsort(steps)[-3:]])
        amounts = np.zeros(excess.shape[:2])
        amounts[some] = [choose_amounts(excess[level], float(steps[level])) for level in some]
        family, sampled = family.copy(), np.flatnonzero(np.isin(self._storey, some))
        is_steel = np.bincount(family, self._is_steel) > 0
        # Each step is listed for the unit at either end of it, and the list is sorted by unit.
        units, others = np.r_[self._end[sampled], self._start[sampled]], np.r_[self._start[sampled], self._end[sampled]]
        order = np.argsort(units, kind="stable")
        rows, others, signs = np.tile(sampled, 2)[order], others[order], np.repeat([-1, 1], len(sampled))[order]
        signed_amounts = signs[:, None] * amounts[self._storey[rows]]
        with_own = self._excess[rows, None] + signed_amounts
        bounds = np.searchsorted(units[order], np.arange(self.count + 1)).tolist()
        for unit in range(1, self.count):
            own = np.arange(bounds[unit], bounds[unit + 1])
            left = np.maximum(with_own[own] - signed_amounts[own, family[others[own]], None], 0)
            squared = left * left
            cost = (squared * squared * squared).sum(axis=0)
            cost[is_steel != is_steel[family[unit]]] = np.inf
            if cost.min() < 0.9 * cost[family[unit]]:
                family[unit] = cost.argmin()
        return _core_first(family)


def _core_first(family: Ints) -> Ints:
    """Number the families in the order of their first units, of which the core is the very first."""
    _, first, same = np.unique(family, return_index=True, return_inverse=True)
    numbers: Ints = np.argsort(np.argsort(first))[same]
    return numbers
