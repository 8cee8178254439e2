"""Every model against published and independently computed values. Each entry of the file names its source."""

import json
from pathlib import Path

import numpy as np
import pytest

from truelevel.building.schema.materials import Environment, Material
from truelevel.concrete import MODELS, concrete_law

VALUES = json.loads(Path(__file__).with_name("reference-values.json").read_text(encoding="utf-8"))
MODEL_NAMES = {
    "MC90": "ceb-fip-1990",
    "MC2010": "fib-2010",
    "EN1992-2004": "en-1992-2004",
    "EN1992-2023": "en-1992-2023",
    "ACI209R-92": "aci-209",
    "AS3600": "as-3600",
    "NZS3101": "nzs-3101",
    "GL2000": "gl2000",
}
TIME_KEYS = {
    "cement": "cement",
    "fcm": "fcm_mpa",
    "fcmi": "fcm_mpa",
    "T": "temperature_c",
    "k4": "environment_factor",
    "edition": "edition",
    "eps_ref": "drying_shrinkage_microstrain",
    "rho": "density_kg_m3",
    "phi_b": "basic_creep",
    "slump": "slump_mm",
    "fines": "fines_percent",
    "air": "air_percent",
}
QUANTITIES = {
    "phi": ("creep coefficient", lambda law, t, t0: law.code.creep_coefficient(t - t0, t0)),
    "phi_0": ("notional creep coefficient", lambda law, t, t0: law.code.notional_creep(t0)),
    "phi_basic": ("basic creep coefficient", lambda law, t, t0: law.code.basic_creep(t - t0, t0)),
    "phi_drying": ("drying creep coefficient", lambda law, t, t0: law.code.drying_creep(t - t0, t0)),
    "J": ("J, µε/MPa", lambda law, t, t0: law.compliance(t, t0) * 1e6),
    "E_t": ("modulus at an age, MPa", lambda law, t, t0: law.modulus(t)),
    "E28": ("modulus at 28 days, MPa", lambda law, t, t0: law.modulus(28)),
    "eps_basic": ("basic shrinkage, µε", lambda law, t, t0: law.code.basic_shrinkage(t) * 1e6),
    "eps_drying": ("drying shrinkage, µε", lambda law, t, t0: law.code.drying_shrinkage(t) * 1e6),
    "eps_cd0": ("nominal drying shrinkage, µε", lambda law, t, t0: law.code.nominal_drying_shrinkage() * 1e6),
    "eps_total": ("shrinkage, µε", lambda law, t, t0: law.shrinkage(t) * 1e6),
    "predrying_factor": ("factor for drying before loading", lambda law, t, t0: law.code.predrying_factor(t0)),
    "creep_factor_RH": ("creep factor for humidity", lambda law, t, t0: law.code.creep_factors()["humidity"]),
    "creep_factor_slump": ("creep factor for slump", lambda law, t, t0: law.code.creep_factors()["slump"]),
    "creep_factor_fines": ("creep factor for fines", lambda law, t, t0: law.code.creep_factors()["fines"]),
    "creep_factor_air": ("creep factor for air", lambda law, t, t0: law.code.creep_factors()["air"]),
}
WORKS = (
    *(f"Table {number}" for number in ("3.1.2", "3.1.7.2", "3.1.8.3", "3.2", "5.2", "5.3", "6.2", "6", "7")),
    *("structuralcodes", "JRC", "CIRIA", "SOFiSTiK", "SAP2000", "ACI 209.2R-08"),
)
"""A short name for each source, for the verification manual."""


def law_of(entry):
    inputs = dict(entry["inputs"])
    strength = inputs.pop("fck", None) or inputs.pop("fc", 30)
    size = inputs.pop("h", None) or 2 * inputs.pop("VS", 100)
    climate = Environment(humidity_percent=inputs.pop("RH", 50), curing_days=inputs.pop("ts", 7))
    time = {"model": MODEL_NAMES[entry["model"]]} | {TIME_KEYS[key]: value for key, value in inputs.items()}
    return concrete_law(Material(kind="concrete", fc_mpa=strength, time=time), climate, size)


def test_no_reference_value_is_left_out():
    assert len(VALUES) == 445
    assert {entry["quantity"] for entry in VALUES} == set(QUANTITIES)


def computed(entry):
    t, t0 = (np.array(entry[key], dtype=float) for key in ("t", "t0"))
    return float(QUANTITIES[entry["quantity"]][1](law_of(entry), t, t0))


@pytest.mark.parametrize(("model", "source"), sorted({(entry["model"], entry["source"]) for entry in VALUES}))
def test_reference_values(verify, model, source):
    entries = [entry for entry in VALUES if (entry["model"], entry["source"]) == (model, source)]
    verify.case(MODELS[MODEL_NAMES[model]].title, f"{source[0].upper()}{source[1:].replace(', opened', '')}.")
    work = next(work for work in WORKS if work in source)
    for quantity, (label, _) in QUANTITIES.items():
        if chosen := [entry for entry in entries if entry["quantity"] == quantity]:
            expected, allowed = ([entry[key] for entry in chosen] for key in ("value", "tolerance"))
            verify(f"{work}: {label}", [computed(entry) for entry in chosen], expected, abs=allowed)


# A regression snapshot from a second implementation of the same formulas, on the inputs of ACI 209.2R-08 Appendix C.
# It catches slips in the code, and is not evidence about the standards.
ACI_MIX = {"density_kg_m3": 2345, "slump_mm": 75, "fines_percent": 40, "air_percent": 2, "cement_kg_m3": 409}
B3_MIX = {"cement_kg_m3": 409, "water_kg_m3": 205, "aggregate_cement_ratio": 4.23}
SNAPSHOTS = {
    "aci-209": ({"fcm_mpa": 33.3, **ACI_MIX}, [53.86, 62.24, 65.90, 71.24, 75.58], [131, 211, 246, 291, 318]),
    "b3": ({"fcm_mpa": 33.3, **B3_MIX}, [67.27, 76.87, 81.65, 89.83, 98.47], [67, 105, 131, 184, 253]),
    "ceb-fip-1990": ({"fcm_mpa": 33}, [58.15, 68.40, 73.58, 82.33, 90.72], [55, 87, 107, 150, 204]),
    "gl2000": ({"fcm_mpa": 32.5}, [71.38, 80.85, 85.17, 92.74, 101.14], [81, 127, 158, 220, 297]),
}


@pytest.mark.parametrize("model", SNAPSHOTS)
def test_snapshot_of_compliance_and_shrinkage(model):
    keys, compliance, shrinkage = SNAPSHOTS[model]
    material = Material(kind="concrete", fc_mpa=25, time={"model": model, **keys})
    law = concrete_law(material, Environment(humidity_percent=70, curing_days=7), 200)
    ages = [28, 60, 90, 180, 365]
    assert law.compliance(ages, 14) * 1e6 == pytest.approx(compliance, abs=0.006)
    assert law.shrinkage(ages) * 1e6 == pytest.approx(shrinkage, abs=0.51)
