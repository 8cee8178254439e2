"""Materials, with any creep and shrinkage settings that the model has switched on."""

import re

from pydantic import ValidationError

from truelevel.building.schema.materials import MODEL_KEYS, TimeModel
from truelevel.files.draft import Json, tidy
from truelevel.files.etabs.context import Context
from truelevel.files.etabs.records import Keys

_STIFFEST_CONCRETE_MPA = 65_000
_METALS = ("STEEL", "REBAR", "TENDON", "COLDFORMED", "ALUMINUM")
_TIME_MODELS: dict[str, Json] = {
    "CEBFIP90": {"model": "ceb-fip-1990"},
    "CEBFIP2010": {"model": "fib-2010"},
    "ACI209R92": {"model": "aci-209"},
    "EUROCODE22004": {"model": "en-1992-2004"},
    "AS36002009": {"model": "as-3600", "edition": 2009},
    "AS36002018": {"model": "as-3600", "edition": 2018},
    "GL2000": {"model": "gl2000"},
    "NZS31012006": {"model": "nzs-3101"},
}
_CEMENT_BY_COEFFICIENT = {0.2: "rapid", 0.25: "normal", 0.38: "slow"}
_AS_3600_K4 = {"ARID": 0.7, "INTERIOR": 0.65, "TEMPERATE INLAND": 0.6, "TROPICAL/NEAR-COASTAL": 0.5}


class Materials:
    """Converts each material when it is first used, so that the unused defaults of ETABS stay behind."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.used: dict[str, Json] = {}
        self.environment: Json = {}

    def use(self, name: str, user: Keys) -> str:
        """Return the name under which a material is in the building file."""
        keys = self._context.records.need("MATERIAL", name, user)
        if keys.name not in self.used:
            self.used[keys.name] = self._convert(keys)
        return keys.name

    def weight_kn_m3(self, name: str) -> float:
        """Return the unit weight of a material that is in use."""
        return float(self.used[name]["weight_kn_m3"])

    def is_concrete(self, name: str) -> bool:
        """Whether a material that is in use creeps."""
        return bool(self.used[name]["kind"] == "concrete")

    def notional_size_mm(self, keys: Keys, material: str) -> float | None:
        """Return a section's own notional size, if the model's creep analysis uses it."""
        if keys.number("NOTIONALUSERVALUE") <= 0 or not self.is_concrete(material):
            return None
        if "time" in self.used[material]:
            return keys.number("NOTIONALUSERVALUE") * self._context.units.mm
        text = "Notional sizes, which are only defaults while creep is off in ETABS. Each section's own 2A/u is used."
        self._context.notes.add("left-out", text, keys.name)
        return None

    def _convert(self, keys: Keys) -> Json:
        units, notes = self._context.units, self._context.notes
        mpa = units.force_per(2) / 1000
        if "E" not in keys and "E1" in keys:
            notes.add("assumed", "Orthotropic materials have their first modulus in every direction.", keys.name)
        modulus = keys.size("E", "E1") * mpa
        if not 100 <= modulus <= 1e6:
            notes.add("warning", "Moduli outside 100 to 1,000,000 MPa were brought within it.", keys.name)
        kind = keys.word("DESIGNTYPE", "TYPE")
        is_concrete = kind == "CONCRETE" or (kind not in _METALS and modulus < _STIFFEST_CONCRETE_MPA)
        if kind not in ("CONCRETE", *_METALS):
            like = "concrete, and creep" if is_concrete else "steel, and do not creep"
            notes.add("assumed", f"By their modulus, these materials of another type are {like}.", keys.name)
        weight = keys.number("WEIGHTPERVOLUME", "W") * units.force_per(3)
        if weight == 0:
            notes.add("warning", "These materials weigh nothing; check that a load stands for their weight.", keys.name)
        material: Json = {
            "kind": "concrete" if is_concrete else "steel",
            "e_mpa": tidy(min(max(modulus, 100), 1e6)),
            "poisson": min(keys.number("U", "U1", default=0.2 if is_concrete else 0.3), 0.499),
            "weight_kn_m3": tidy(weight),
        }
        if not is_concrete:
            return material
        strength = keys.number("FC") * mpa
        if not 5 <= strength <= 250:
            strength = round(min(max((modulus / 4700) ** 2, 5), 250))
            text = "With no usable strength given, fc follows from the modulus by E = 4700 √fc (ACI 318)."
            notes.add("assumed", text, f"{keys.name}: {strength} MPa")
        notes.add("assumed", "Concrete strengths are cylinder strengths. Change them if your code uses cubes.")
        material["fc_mpa"] = tidy(strength, 5)
        if keys.is_on("TIMEDEPENDENTCREEP") or keys.is_on("TIMEDEPENDENTSHRINKAGE"):
            material["time"] = self._time(keys)
        return material

    def _time(self, keys: Keys) -> Json:
        notes = self._context.notes
        code = re.sub(r"\W", "", keys.word("TIMEDEPCONCCODE")) or "CEBFIP90"
        if code not in _TIME_MODELS:
            notes.add("warning", f"The creep model '{code}' is not available; CEB-FIP 1990 stands in.", keys.name)
        time = dict(_TIME_MODELS.get(code, _TIME_MODELS["CEBFIP90"]))
        for switch, factor, key in (
            ("TIMEDEPENDENTCREEP", "CREEPFACTOR", "creep_factor"),
            ("TIMEDEPENDENTSHRINKAGE", "SHRINKAGEFACTOR", "shrinkage_factor"),
        ):
            if not keys.is_on(switch):
                notes.add("assumed", "Both creep and shrinkage act, though ETABS has one of them off.", keys.name)
            elif keys.number(factor, default=1) != 1:
                time[key] = keys.number(factor)
        if cement := keys.word("CEMENTTYPE").removeprefix("CLASS ").removeprefix("TYPE "):
            time["cement"] = cement
        elif speed := _CEMENT_BY_COEFFICIENT.get(round(keys.number("CEMENTTYPECOEFF"), 2)):
            time["cement"] = speed
        drying = keys.number("BASICDRYINGSHRINKAGESTRAIN")
        parameters = {
            "basic_creep": keys.number("BASICCREEPCOEFF"),
            "environment_factor": _AS_3600_K4.get(keys.word("ENVIRONMENT")),
            "drying_shrinkage_microstrain": tidy(drying * 1e6 if drying < 1 else drying),
            "curing": keys.text("CURINGTYPE").lower(),
            "fines_percent": keys.number("FINEAGGREGATE"),
            "air_percent": keys.number("AIRCONTENT"),
        }
        time |= {key: value for key, value in parameters.items() if value and key in MODEL_KEYS[time["model"]]}
        for key in [key for key in time if key != "model"]:
            try:
                TimeModel.model_validate({"model": time["model"], key: time[key]})
            except ValidationError:
                text = "These creep settings are not understood, so their defaults stand."
                notes.add("warning", text, f"{keys.name}: {key} {time.pop(key)}")
        for source, key in (("RELHUMIDITY", "humidity_percent"), ("SHRINKSTARTAGE", "curing_days")):
            if (value := keys.number(source)) > 0 and self.environment.setdefault(key, value) != value:
                notes.add("assumed", f"Materials differ in {key}; the first one's value serves for all.", keys.name)
        text = "The creep code, its factors, cement and climate come from the model; other mix data have defaults."
        notes.add("assumed", text, keys.name)
        return time
