"""What must hold for any building, on seeded random ones."""

import copy

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import spsolve
from tests.engine.builders import analyse, beams, building, case, columns, load, rectangle, slabs, walls

from truelevel import Analysis, building_dict, parse_building, table_csv
from truelevel.building import expand
from truelevel.methods import history
from truelevel.methods.events import find_events
from truelevel.methods.job import Job
from truelevel.results import TABLES
from truelevel.structure import elimination, tiers
from truelevel.structure.solver import Solver

SEEDS = range(4)
ALL = (1, 4)


def random_building(seed):
    """Walls, a plate, a planted column, a brace over two storeys, a late one and a prop, in a random programme."""
    random = np.random.default_rng(seed)
    x, y = (np.round(np.r_[0, np.cumsum(random.uniform(3, 6, 2))], 2).tolist() for _ in "xy")
    door = {"from_m": 0.8, "width_m": 1, "height_m": 2}
    return building(
        x,
        y,
        heights=np.round(random.uniform(3, 4, 4), 1).tolist(),
        points={"P": {"x_m": x[1] + 1.3, "y_m": 0}},
        sections={"column": rectangle(400, 550, steel_mm2=4000)},
        columns=[
            columns(storeys=ALL, angle_deg=float(random.uniform(0, 90))),
            columns("P", (2, 4)),
            columns("P", 1, "bar", removed={"day": float(random.integers(60, 90))}, release_end=["pinned"]),
        ],
        beams=[beams(storeys=ALL, end_zones_m=[0.2, 0.3]), beams("A3-B3", ALL, release_end=["pinned"])],
        braces=[
            beams("C1-C2", 2, "bar", rise=2),
            beams("A1-B1", 4, "bar", kind="outrigger", joins={"days_after_topping_out": 9}),
        ],
        walls=[walls("B2-B3", ALL, openings=[door], steel_percent=1), walls("B2-C3", (1, 2))],
        slabs=[slabs(ALL), slabs(2, action="plate", diaphragm=bool(seed % 2)), slabs(3, action="one-way-y")],
        supports=[{"at": ["A1"], "holds": ["x", "y", "rz"], "springs": {"z": 3e5, "rx": 1e4, "ry": 1e4}}],
        cases={
            "load": {"self_weight": True},
            "site": {"removed": {"days_after_floor": 9}},
            "late": {"factor": 0.4, "applied": {"day": 100}},
        },
        loads=[
            load(ALL, "site", area_kn_m2=2),
            load(ALL, "late", spans="A1-C1", line_kn_m=3, line_end_kn_m=9),
            load(4, "late", at="C3", down_kn=50, x_kn=20, y_kn=-8, mz_knm=11),
        ],
        schedule={"core_lead_storeys": int(random.integers(0, 3)), "floor_lag_days": float(random.integers(0, 4))},
        analysis={"mesh_m": 2},
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_reactions_balance_the_loads_in_every_method(seed):
    analysis = analyse(random_building(seed))
    total = analysis["one-step"].applied_kn[0]
    assert total[:2] == approx([8, -3.2])
    moments = []
    for result in analysis.results.values():
        reactions = result.reactions[-1]
        assert reactions[:, :3].sum(axis=0) == approx(total * [-1, -1, 1], abs=1e-7 * total[2])
        moments.append((np.cross(analysis.layout.support_xyz_m, reactions[:, :3]) + reactions[:, 3:]).sum(axis=0))
    assert moments[1:] == [approx(moments[0], abs=1e-6 * total[2])] * 2


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_cases_add_up(seed):
    document = random_building(seed)
    whole, parts = analyse(document), {name: analyse(document, case=name) for name in document["cases"]}
    for method in whole.methods:
        for read in (lambda r: r.after_mm - r.shrinkage_mm, lambda r: r.elastic_mm):
            summed = sum(keys.get("factor", 1) * read(parts[name][method]) for name, keys in document["cases"].items())
            allowed = (0.003 if method == "time-dependent" else 1e-9) * np.nanmax(summed)
            assert read(whole[method]) == approx(summed, abs=allowed, nan_ok=True)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("widest", "fewest_sparse", "transfer"), [(4000, 300, 1e6), (4000, 1, 1e6), (4000, 1, 0), (0, 1, 1e6)]
)
def test_tiers_agree_with_a_plain_sparse_solve_at_every_stage(seed, widest, fewest_sparse, transfer, monkeypatch):
    monkeypatch.setattr(elimination, "LARGEST_TRANSFER", transfer)
    monkeypatch.setattr(tiers, "WIDEST_FRONT", widest)
    monkeypatch.setattr(tiers, "FEWEST_SPARSE", fewest_sparse)
    job = Job(expand(parse_building(random_building(seed))))
    structure = job.structure
    solver = Solver(structure.strain, structure.cohorts)
    loads = np.random.default_rng(seed).normal(size=(1, structure.strain.shape[1]))
    for day in find_events(job):
        moduli = job.elastic_moduli * structure.cohorts.present_on(day)
        solver.factor(moduli, structure.unknowns.free_on(day))
        strain = structure.strain[:, solver.moving]
        stiffness = strain.T @ sparse.diags_array(np.repeat(moduli, structure.cohorts.size)) @ strain
        expected = spsolve(stiffness.tocsc(), loads[0, solver.moving])
        assert solver.solve(loads)[0, solver.moving] == approx(expected, abs=1e-7 * np.abs(expected).max())
        assert len(solver.loose) <= 2


@pytest.mark.parametrize("fewest_sparse", [300, 1])
def test_a_loose_unknown_is_held_at_zero_for_the_tiers_below_it(fewest_sparse, monkeypatch):
    """A pinned column topples. Wherever it is held, a moment turns its foot by ML/EI at most, and forces balance."""
    monkeypatch.setattr(tiers, "FEWEST_SPARSE", fewest_sparse)
    document = building(
        heights=(3, 3),
        columns=[columns(storeys=(1, 2))],
        supports=[{"at": ["A1"], "holds": ["x", "y", "z", "rx", "rz"]}],
        loads=[load(0, at="A1", my_knm=64)],
        analysis={"mechanisms": "hold", "shear_deformation": False},
    )
    result = analyse(document, "one-step")["one-step"]
    assert result.reactions[0].sum(axis=0)[0] == approx(0, abs=1e-9)
    assert np.abs(result.rotation_y_mrad).max() < 1e3 * 64 * 6 / (30e6 * 0.4**4 / 12) * (1 + 1e-9)


def test_a_symmetric_building_moves_symmetrically():
    document = case("flat-slab")
    analysis = analyse(document | {"analysis": {"mesh_m": 2.4}})
    joints = analysis.layout.joints
    for result in analysis.results.values():
        corners = [result.after_mm[-1, joints.line(point)] for point in ("A1", "D1", "A4", "D4")]
        assert corners[1:] == [approx(corners[0], rel=1e-4)] * 3
        assert np.abs(result.sway_x_mm).max() < 1e-4 * corners[0].max()


def test_moving_and_turning_the_plan_changes_nothing():
    def at(angle, east, north):
        cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        plan = {"P": (0, 0), "Q": (6, 0), "R": (6, 4), "S": (0, 4)}
        points = {
            name: {"x_m": east + x * cos - y * sin, "y_m": north + x * sin + y * cos} for name, (x, y) in plan.items()
        }
        document = building(
            heights=(3, 3),
            points=points,
            columns=[columns("Q R", (1, 2), "beam", angle_deg=angle)],
            walls=[walls("P-S", (1, 2))],
            beams=[beams("P-Q Q-R S-R", (1, 2))],
            slabs=[slabs((1, 2), outline=list(plan))],
            cases={"load": {"self_weight": True}},
        )
        return analyse(document, "staged")["staged"]

    plain, moved = at(0, 0, 0), at(37, 512_345.6, 5_400_000)
    for name in ("m_start_knm", "axial_kn"):
        assert moved.array(name) == approx(plain.array(name), rel=1e-3, abs=1e-3)


def test_results_are_read_only_and_survive_a_file(tmp_path):
    analysis = analyse(random_building(0))
    with pytest.raises(ValueError, match="read-only"):
        analysis["staged"].after_mm[0, 0] = 1
    np.savez(tmp_path / "run.npz", **analysis.arrays)
    with np.load(tmp_path / "run.npz", allow_pickle=False) as stored:
        assert all(table_csv(Analysis(stored), name) == table_csv(analysis, name) for name in TABLES)


def test_a_building_survives_being_written_and_read():
    document = random_building(1)
    assert building_dict(parse_building(copy.deepcopy(document))) == document


def test_a_thinned_history_keeps_its_envelope(monkeypatch):
    whole = analyse(case("transfer-frame"), "staged")["staged"].history
    monkeypatch.setattr(history, "MOST_KEPT_FORCES", 10_000)
    thinned = analyse(case("transfer-frame"), "staged")["staged"].history
    assert 1 < len(thinned.forces.days) < len(whole.days) / 2
    np.testing.assert_array_equal(
        thinned.forces.axial_kn, whole.forces.axial_kn[np.isin(whole.days, thinned.forces.days)]
    )
    np.testing.assert_array_equal(thinned.envelope.greatest[0], np.nanmax(whole.forces.axial_kn, axis=0))
