"""What must hold for any building, on seeded random ones."""

import copy

import numpy as np
import pytest
from pytest import approx
from tests.engine.builders import analyse, beams, building, case, columns, slabs, walls
from tests.engine.random_buildings import SEEDS, random_building

import truelevel
from truelevel import Analysis, building_dict, parse_building, table_csv
from truelevel.methods import force_history
from truelevel.results import TABLES
from truelevel.results.method import STAGE_FORCES


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS[:2])
def test_cases_add_up(seed):
    document = random_building(seed)
    whole, parts = analyse(document), {name: analyse(document, case=name) for name in document["cases"]}
    for method in whole.methods:
        for read in (lambda r: r.after_mm - r.shrinkage_mm, lambda r: r.elastic_mm):
            summed = sum(keys.get("factor", 1) * read(parts[name][method]) for name, keys in document["cases"].items())
            allowed = (0.003 if method == "time-dependent" else 1e-9) * np.nanmax(summed)
            assert read(whole[method]) == approx(summed, abs=allowed, nan_ok=True)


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


def test_without_the_forces_of_every_stage_all_tables_are_the_same():
    frame = parse_building(case("transfer-frame"))
    whole, lighter = (truelevel.analyse(frame, stage_forces=kept) for kept in (True, False))
    for name in TABLES.keys() - {"comparison"}:  # That one holds the times too.
        assert table_csv(lighter, name) == table_csv(whole, name)
    for method in ("staged", "time-dependent"):
        assert lighter[method].history.forces.days.tolist() == whole[method].history.days[-1:].tolist()


def test_a_thinned_history_keeps_its_envelope(monkeypatch):
    whole = analyse(case("transfer-frame"), "staged")["staged"].history
    monkeypatch.setattr(force_history, "MOST_KEPT_FORCES", 10_000)
    thinned = analyse(case("transfer-frame"), "staged")["staged"].history
    assert 1 < len(thinned.forces.days) < len(whole.days) / 2
    np.testing.assert_array_equal(
        thinned.forces.axial_kn, whole.forces.axial_kn[np.isin(whole.days, thinned.forces.days)]
    )
    np.testing.assert_array_equal(thinned.envelope.greatest[0], np.nanmax(whole.forces.axial_kn, axis=0))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_history_holds_each_member_while_it_stands_and_the_envelope_its_extremes(seed):
    analysis = analyse(random_building(seed), "staged")
    members, result = analysis.layout.members, analysis["staged"]
    days, envelope = result.history.days, result.history.envelope
    stands = (members.joins_day <= days[:, None]) & (days[:, None] < members.removed_day)
    for n, name in enumerate(STAGE_FORCES):
        forces = result.history.forces.array(name)
        np.testing.assert_array_equal(np.isfinite(forces), stands)
        np.testing.assert_allclose(forces[-1], result.array(name)[0], rtol=1e-6, atol=1e-4)
        np.testing.assert_array_equal(envelope.least[n], np.nanmin(forces, axis=0))
        np.testing.assert_array_equal(envelope.least_day[n], days[np.nanargmin(forces, axis=0)])
        np.testing.assert_array_equal(envelope.greatest_day[n], days[np.nanargmax(forces, axis=0)])
