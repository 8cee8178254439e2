"""How one member's concrete stiffens, creeps and shrinks by each model, and how the models fit a laboratory's tests."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from truelevel.arrays import Floats
from truelevel.building.schema.materials import Material, TimeModel
from truelevel.building.sections import SEALED_SIZE_MM
from truelevel.concrete import MODELS, ConcreteLaw, Fit, LaboratoryTests, compliance_band, concrete_law, with_model
from truelevel.concrete.scatter import measured_scatter
from truelevel.errors import NotApplicableError
from truelevel.web.charts import Axis, Plot, View, chart

LAST_DAY = 18_250
_AGE = Axis("Age since casting", "days", key="age", log=True, from_zero=False)
_DURATION = Axis("Time under load", "days", key="duration", log=True, from_zero=False)
_MODULUS = Axis("Modulus E(t)", "mpa", key="modulus", from_zero=False)


@dataclass(frozen=True)
class _Concrete:
    """The concrete of the chosen member."""

    name: str
    material: Material
    size_mm: float
    age_at_joining: float


def _chosen_concrete(view: View) -> _Concrete:
    building, members = view.building, view.layout.members
    concretes = building.concretes
    is_concrete = np.isin(members.material, list(concretes))
    labels = np.char.add(np.char.add(members.kind, " "), members.name)
    slabs = {f"slab {n + 1}": slab for n, slab in enumerate(building.slabs) if slab.material in concretes}
    names = [
        label
        for kind in ("column", "pier", "beam", "brace")
        for label in dict.fromkeys(labels[is_concrete & (members.kind == kind)].tolist())
    ]
    if not names and not slabs:
        raise NotApplicableError("Nothing in this building is of concrete.")
    drawn = dict(
        zip(
            labels.tolist(), np.char.add(np.char.add(members.kind, " "), view.layout.member_names).tolist(), strict=True
        )
    )
    label = view.choose("member", "Member", {key: drawn.get(key, key) for key in (*names, *slabs)})
    levels = view.layout.labels.levels
    if slab := slabs.get(label):
        view.choose("storey", "Storey", {str(n): levels[n] for n in range(slab.storeys[0], slab.storeys[1] + 1)})
        size = 2 * (slab.thickness_mm or 0) / slab.drying_faces if slab.drying_faces else SEALED_SIZE_MM
        name = slab.material or ""
        return _Concrete(name, building.materials[name], size, building.schedule.age_at_joining_days)
    found = np.flatnonzero(is_concrete & (labels == label))
    by_storey = {str(members.storey[index]): index for index in found[np.argsort(members.storey[found])]}
    index = by_storey[view.choose("storey", "Storey", {n: levels[int(n)] for n in by_storey})]
    name, age = str(members.material[index]), float(members.joins_day[index] - members.cast_day[index])
    return _Concrete(name, building.materials[name], float(members.notional_size_mm[index]), age)


def _add_models(view: View, plot: Plot, concrete: _Concrete, x: Floats, curve: Callable[[ConcreteLaw], Floats]) -> Plot:
    titles = {name: model.title for name, model in MODELS.items()}
    own = (concrete.material.time or TimeModel()).model
    for model in view.choose_many("models", "Models", titles, checks=True):
        law = concrete_law(with_model(concrete.material, model), view.building.environment, concrete.size_mm)
        name = titles[model] + (" (in use)" if model == own else "")
        plot.line(x, curve(law), name=name, style=list(MODELS).index(model), line={"width": 4 if model == own else 1.8})
    return _with_member(view, plot, concrete)


def _with_member(view: View, plot: Plot, concrete: _Concrete) -> Plot:
    size = (
        "sealed" if concrete.size_mm >= SEALED_SIZE_MM else f"notional size {view.quantity(concrete.size_mm, 'mm', 0)}"
    )
    plot.note += f" Plain concrete {concrete.name}, {size}, {view.building.environment.humidity_percent:g}% humidity."
    return plot


def _age_at_loading(view: View, concrete: _Concrete) -> float:
    return view.number("loaded_at", "Age at loading", concrete.age_at_joining, suffix="days", least=0.25, most=LAST_DAY)


def _days(first: float) -> Floats:
    """Evenly spaced on a log axis, with the days that codes tabulate."""
    return np.unique([*np.geomspace(first, LAST_DAY, 60).round(2), 7, 28, 90, 365, 1000, 10_950])


@chart("concrete-modulus", "Modulus", reveals_model=True, source="building", offline=False)
def modulus(view: View) -> Plot:
    """E(t) of one member's concrete, by each model."""
    concrete, ages = _chosen_concrete(view), _days(1)
    note = "The material's own modulus at 28 days replaces each code's." if concrete.material.e_mpa else ""
    return _add_models(view, Plot("Modulus", _AGE, _MODULUS, note), concrete, ages, lambda law: law.modulus(ages))


@chart("concrete-creep", "Creep coefficient", reveals_model=True, source="building", offline=False)
def creep(view: View) -> Plot:
    """The creep coefficient of one member's concrete, by each model, for a load applied at a chosen age."""
    concrete, durations = _chosen_concrete(view), _days(0.1)
    age = _age_at_loading(view, concrete)
    plot = Plot(
        f"Creep coefficient, loaded at {age:g} days",
        _DURATION,
        Axis("Creep coefficient φ", key="creep_coefficient"),
        "φ is the creep strain over the elastic strain at 28 days, for every model. "
        "ACI 209 and EN 1992:2004 print theirs against other moduli.",
    )
    return _add_models(view, plot, concrete, durations, lambda law: law.creep_coefficient(age + durations, age))


@chart("concrete-compliance", "Band of compliance", reveals_model=True, source="building", offline=False)
def compliance(view: View) -> Plot:
    """The total compliance of one member's concrete by its own model, and the 5% to 95% band of measured concrete."""
    concrete, durations = _chosen_concrete(view), _days(0.1)
    age, model = _age_at_loading(view, concrete), (concrete.material.time or TimeModel()).model
    member = (concrete.material, view.building.environment, concrete.size_mm)
    low, high = (1e6 * edge for edge in compliance_band(*member, age + durations, age))
    modulus, creep, _ = measured_scatter(concrete.material, concrete.size_mm)
    note = (
        f"The band has a scatter of {modulus.percent:g}% on the modulus and {creep.percent:g}% on creep. "
        "It comes from small drying specimens, mostly loaded for under a year. Tests of this concrete narrow it."
    )
    if concrete.size_mm >= SEALED_SIZE_MM:
        note += " Sealed specimens often lay above it."
    axis = Axis("Elastic and creep strain", "per_mpa_of_stress", key="microstrain")
    plot, style = Plot(f"Band of compliance, loaded at {age:g} days", _DURATION, axis, note), list(MODELS).index(model)
    shading: dict[str, Any] = {"mode": "none", "fill": "toself", "fillcolor": "rgba(120,130,145,0.18)"}
    plot.line(np.r_[durations, durations[::-1]], np.r_[low, high[::-1]], name="5% to 95%", style=style, **shading)
    for name, edge in (("5%", low), ("95%", high)):
        plot.line(durations, edge, name=name, style=style, line={"width": 0.7}, showlegend=False)
    own = 1e6 * concrete_law(*member).compliance(age + durations, age)
    plot.line(durations, own, name=f"{MODELS[model].title} (in use)", style=style, line={"width": 4})
    return _with_member(view, plot, concrete)


@chart("concrete-shrinkage", "Shrinkage", reveals_model=True, source="building", offline=False)
def shrinkage(view: View) -> Plot:
    """The free shrinkage of one member's concrete since casting, by each model."""
    concrete, ages = _chosen_concrete(view), _days(1)
    axis = Axis("Free shrinkage since casting", "microstrain", key="shrinkage")
    plot = Plot("Shrinkage", _AGE, axis, "Shortening is positive. The analysis counts only what follows joining.")
    _add_models(view, plot, concrete, ages, lambda law: 1e6 * law.shrinkage(ages))
    plot.mark("Joins", x=concrete.age_at_joining)
    return plot


def fitted_curves(view: View, tests: LaboratoryTests, fits: list[Fit]) -> Plot:
    """The readings of one quantity, and the fitted models carried on to 50 years."""
    measured = [quantity for quantity in ("creep", "shrinkage", "modulus") if getattr(tests, quantity)]
    quantity = view.choose("quantity", "Readings", {quantity: quantity.capitalize() for quantity in measured})
    titles = {fit.model: MODELS[fit.model].title for fit in fits}
    shown = view.choose_many("fitted", "Fitted models", titles, default=list(titles)[:3], checks=True)
    start, values = tests.environment.curing_days, tests.measured(quantity)
    ages = np.array([reading.age_days for reading in getattr(tests, quantity)])
    if quantity == "creep":
        loaded = np.array([reading.loaded_at_days for reading in tests.creep])
        options = {f"{age:g}": age for age in np.unique(loaded).tolist()}
        start = options[view.choose("test", "Loaded at, days", list(options))]
        ages, values = ages[loaded == start], values[loaded == start]
    x, y = {
        "creep": (_DURATION, Axis("Creep strain", "per_mpa_of_stress", key="microstrain")),
        "shrinkage": (
            Axis("Time since curing ended", "days", key="drying", log=True, from_zero=False),
            Axis("Shrinkage since curing ended", "microstrain", key="shrinkage"),
        ),
        "modulus": (_AGE, _MODULUS),
    }[quantity]
    start = 0 if quantity == "modulus" else start
    plot = Plot(f"Fitted {quantity}", x, y, "For the specimens' size and climate, not the building's.")
    days = _days(0.5)
    for fit in (fit for fit in fits if fit.model in shown):
        law = concrete_law(fit.material, tests.environment, tests.notional_size_mm)
        curve = {
            "creep": 1e6 * law.creep_compliance(start + days, start),
            "shrinkage": 1e6 * (law.shrinkage(start + days) - law.shrinkage(start)),
            "modulus": law.modulus(days),
        }[quantity]
        plot.line(days, curve, name=titles[fit.model], style=list(MODELS).index(fit.model))
    plot.points(ages - start, values, name="Readings", style=0)
    return plot
