"""The same building with other concrete."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from truelevel.building import Building
from truelevel.building.schema.materials import TimeModel
from truelevel.building.schema.uncertainty import Scatter
from truelevel.concrete.scatter import measured_scatter
from truelevel.errors import NotApplicableError, UnstableError
from truelevel.results import Analysis
from truelevel.version import __version__

METHOD = "time-dependent"
PROPERTIES = ("modulus", "creep", "shrinkage")
_LEAST_FACTORS, _MOST_FACTOR = (0.1, 0.0, 0.0), 10.0


def require_repeatable(analysis: Analysis, what: str) -> None:
    """Refuse a run that analyses of its variants could not be set beside."""
    analysis.require_sound()
    summary = analysis.summary()
    if METHOD not in analysis.methods or summary["case"] is not None:
        raise NotApplicableError(f"{what} needs a run of the time-dependent method, with all its load cases.")
    if summary["version"] != __version__:
        raise NotApplicableError(f"{what} needs a run by this version, not by {summary['version']}: analyse it again.")


def concretes_of(building: Building) -> list[str]:
    """Return the names of the concretes, or raise `NotApplicableError`."""
    if not (names := list(building.concretes)):
        raise NotApplicableError("This building has no concrete, so it has no modulus, creep or shrinkage to vary.")
    return names


def variation_of(scatter: Scatter) -> list[float]:
    """Return the coefficients of variation, in the order of `PROPERTIES`."""
    return [scatter.modulus_percent / 100, scatter.creep_percent / 100, scatter.shrinkage_percent / 100]


def scatter_of(building: Building, concrete: str) -> Scatter:
    """Return a concrete's scatter. What its own entry leaves out comes from the common one, and then the basis."""
    return _scatter_of_basis(building, [concrete]).model_copy(update=stated_scatter(building, concrete))


def common_scatter(building: Building) -> Scatter:
    """Return one scatter for all the concretes. What is left out is the widest that the basis gives any of them."""
    stated = building.uncertainty.scatter.model_dump(exclude_unset=True)
    return _scatter_of_basis(building, concretes_of(building)).model_copy(update=stated)


def stated_scatter(building: Building, concrete: str) -> dict[str, float]:
    """Return the keys of a concrete's scatter that the building gives."""
    common, own = building.uncertainty.scatter, building.uncertainty.concretes.get(concrete, Scatter())
    return common.model_dump(exclude_unset=True) | own.model_dump(exclude_unset=True)


def medians_of(building: Building, concrete: str) -> dict[str, float]:
    """Return the multipliers about which a concrete is sampled. A stated scatter is about the model as it is saved."""
    if building.uncertainty.basis == "code":
        return dict.fromkeys(PROPERTIES, 1.0)
    stated, measured = stated_scatter(building, concrete), measured_scatter(building.materials[concrete])
    return {key: 1.0 if f"{key}_percent" in stated else own.median for key, own in measured._asdict().items()}


def centred(building: Building) -> Building:
    """Return the building with all its scatter stated, so that samples lie about its own concrete, as after a fit."""
    concretes = {name: Scatter(**scatter_of(building, name).model_dump()) for name in concretes_of(building)}
    return building.model_copy(update={"uncertainty": building.uncertainty.model_copy(update={"concretes": concretes})})


def _scatter_of_basis(building: Building, concretes: Sequence[str]) -> Scatter:
    if building.uncertainty.basis == "code":
        return Scatter()
    each = [measured_scatter(building.materials[name]) for name in concretes]
    return Scatter(**{f"{key}_percent": max(getattr(own, key).percent for own in each) for key in PROPERTIES})


def factors_of(building: Building) -> dict[str, list[float]]:
    """Return the factors that each concrete has, in the order of `PROPERTIES`."""
    concretes = {name: own.time for name, own in building.concretes.items()}
    return {name: [getattr(time, f"{key}_factor", 1) for key in PROPERTIES] for name, time in concretes.items()}


@contextmanager
def blaming(multipliers: Mapping[str, Sequence[float]]) -> Iterator[None]:
    """Say that it is other concrete that buckles, since the building's own run stood."""
    try:
        yield
    except UnstableError as error:
        changes = (
            f"'{name}' at {own[0]:.2f} of its modulus and {own[1]:.2f} of its creep"
            for name, own in multipliers.items()
        )
        raise UnstableError(f"with {' and '.join(changes)}, {error}") from None


def with_multipliers(building: Building, multipliers: Mapping[str, Sequence[float]]) -> Building:
    """Multiply the modulus, creep and shrinkage of some concretes, on top of any factors that they have."""
    materials = dict(building.materials)
    for name, values in multipliers.items():
        time, factors = materials[name].time or TimeModel(), {}
        for key, value, least in zip(PROPERTIES, values, _LEAST_FACTORS, strict=True):
            factor = getattr(time, f"{key}_factor") * float(value)
            factors[f"{key}_factor"] = round(min(max(factor, least), _MOST_FACTOR), 6)
        materials[name] = materials[name].model_copy(update={"time": time.model_copy(update=factors)})
    return building.model_copy(update={"materials": materials})
