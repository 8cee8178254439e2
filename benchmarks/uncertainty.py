"""What the bands and a survey's fit cost, counted in analyses, and how far the bands are from those of full sampling.

    python -m benchmarks.uncertainty BUILDING… [--seed N]

A building is a building file, or anything that `truelevel import` reads. Costs are ratios of CPU time. An error is the
largest of any place's 5%, 50% and 95% values, over the width of its band, for bands over a tenth of the widest.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from truelevel.building import building_dict, parse_building, read_building
from truelevel.building.schema.limits import Limit
from truelevel.design.concrete_multipliers import METHOD, concretes_of, with_multipliers
from truelevel.design.decisions import Uncertainty, calibrate, sample_uncertainty
from truelevel.design.makeup import makeup_of
from truelevel.design.sampling import draw_multipliers, run_sample, samples_to_analyse
from truelevel.design.uncertainty import PERCENTILES
from truelevel.files.importers import import_building
from truelevel.methods import analyse

LIMITS = {
    "differential": Limit(ratio=500),
    "differential in total": Limit(datum="total", ratio=500),
    "storey height": Limit(check="storey-height", ratio=500),
    "lean": Limit(check="lean", ratio=500),
}
SURVEYED_CONCRETE = (0.9, 1.3, 0.8)


def timed(work):
    started = time.process_time()
    return work(), time.process_time() - started


def band_errors(quick, full):
    """Return the worst error of each quantity that has a band."""

    def bands(found):
        tables = {name: found.bands(limit) for name, limit in LIMITS.items()}
        of_limits = {name: np.array([table[f"p{n}_mm"] for n in PERCENTILES]) for name, table in tables.items()}
        return {"shortening": found.shortening()} | of_limits

    errors = {}
    for (name, ours), exact in zip(bands(quick).items(), bands(full).values(), strict=True):
        width = exact[-1] - exact[0]
        if np.nanmax(width) > 0.01:
            wide = width > 0.1 * np.nanmax(width)
            errors[name] = (np.abs(ours - exact).max(axis=0)[wide] / width[wide]).max()
    return errors


def surveyed(building):
    """The building with a reading of some supports on its last report day, had its concrete been otherwise."""
    truth = analyse(with_multipliers(building, dict.fromkeys(concretes_of(building), SURVEYED_CONCRETE)), METHOD)
    joints, result = truth.layout.joints, truth[METHOD]
    readings = [
        {"storey": int(joints.storey[n]), "point": str(joints.name[n]), "day": float(day), "movement_mm": float(mm[n])}
        for day, mm in zip(result.days, result.after_mm, strict=True)
        for n in np.flatnonzero(joints.reported & np.isfinite(mm))[::7]
    ]
    return building_dict(building) | {"readings": readings}


def measure(path, seed, basis):
    building = read_building(path) if path.suffix == ".json" else import_building(path.read_bytes(), path.name).building
    building = parse_building(building_dict(building) | {"uncertainty": {"seed": seed, "basis": basis}})
    analysis = analyse(building, METHOD)
    # A machine's speed drifts, so the single analyses go both before and after.
    single = [timed(lambda: analyse(building, METHOD))[1] for _ in range(3)]
    quick, quick_s = timed(lambda: sample_uncertainty(building, analysis))
    one_s = np.median(single + [timed(lambda: analyse(building, METHOD))[1] for _ in range(3)])
    samples = [run_sample(building, multipliers) for multipliers in draw_multipliers(building)]
    print(f"{path}: {len(makeup_of(building).concretes)} concretes carry load; one analysis takes {one_s:.2f} s")
    print(f"  Bands: {len(samples_to_analyse(building))} analysed, at the cost of {quick_s / one_s:.1f}")
    errors = band_errors(quick, Uncertainty(building, analysis, samples))
    print("  Errors: " + ", ".join(f"{name} {error:.1%}" for name, error in errors.items()), flush=True)
    document = surveyed(building)
    for each in (False, True)[: len(concretes_of(building))]:
        read = parse_building(document | {"survey": {"each_concrete": each}})
        fit, fit_s = timed(lambda read=read: calibrate(read, analysis))
        what = "each concrete" if each else "one set"
        print(f"  Fit of {what}: {fit.summary()['analyses']} analysed, at the cost of {fit_s / one_s:.1f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("buildings", type=Path, nargs="+")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--basis", choices=("code", "measured"), default="measured")
    arguments = parser.parse_args()
    with threadpool_limits(1):
        for each_path in arguments.buildings:
            measure(each_path, arguments.seed, arguments.basis)
