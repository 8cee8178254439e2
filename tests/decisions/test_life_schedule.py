"""A schedule for the building's life, against exhaustive search and against the run's own movements."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from tests.decisions.buildings import analysed, concrete_pair, two_columns
from tests.service.harness import ok

from truelevel.building import building_dict, parse_building
from truelevel.building.schema.compensation import CompensationSettings
from truelevel.design.compensation.aims import targets, with_life_aim
from truelevel.design.compensation.steps import worse_periods
from truelevel.design.compensation.zoning import choose_amounts, choose_zones
from truelevel.design.decisions import plan_compensation
from truelevel.design.families import cluster, clusterings
from truelevel.errors import InputError


def life(run, **settings):
    return plan_compensation(*run, settings=CompensationSettings(**{"aim": "life"} | settings))


def example(name):
    return json.loads((Path(__file__).parents[2] / "examples" / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def pair():
    return analysed(concrete_pair(12, report_days=[238, 298, 1000, 10000]), "time-dependent")


@pytest.mark.parametrize("seed", range(12))
def test_no_other_zones_and_amounts_leave_a_smaller_step(seed):
    generator, storeys, most = np.random.default_rng(seed), 6, 1 + seed % 3
    pairs = [
        (storey, a, b, low := generator.uniform(-2, 3), low + generator.uniform(0, 1.5))
        for storey in range(storeys)
        for a, b in itertools.combinations(range(3), 2)
        if generator.random() < 0.8
    ]
    excess = np.full((storeys, 3, 3), -np.inf)
    for storey, a, b, low, high in pairs:
        excess[storey, a, b], excess[storey, b, a] = high, -low

    def left(zone, x):
        return max((abs(step - x[b] + x[a]) for k, a, b, *steps in pairs if k in zone for step in steps), default=0)

    spans = itertools.starmap(range, itertools.combinations(range(storeys + 1), 2))
    best = {zone: min(left(zone, (0, *x)) for x in itertools.product(range(-6, 7), repeat=2)) for zone in spans}
    splits = ((0, *cuts, storeys) for n in range(most) for cuts in itertools.combinations(range(1, storeys), n))
    least = min(max(best[range(*ends)] for ends in itertools.pairwise(edges)) for edges in splits)
    zones = choose_zones(excess, most=most, allowance=0, may_start=np.ones(storeys, bool))
    found = [left(range(storeys)[zone], choose_amounts(excess[zone].max(axis=0), step)) for zone, step in zones]
    assert len(zones) <= most
    assert [k for zone, _ in zones for k in range(storeys)[zone]] == list(range(storeys))
    assert max(found) == pytest.approx(least, abs=2e-3)


@pytest.mark.parametrize("within_mm", [0, 3])
def test_several_numbers_of_families_at_once_are_those_of_each_alone(within_mm):
    profiles, counts = np.random.default_rng(1).normal(0, 2, (5, 4)), range(1, 8)
    together = clusterings(profiles, most=counts, within_mm=within_mm)
    assert [list(each) for each in together] == [list(cluster(profiles, most=n, within_mm=within_mm)) for n in counts]
    assert within_mm or [len(set(each)) for each in together] == [1, 2, 3, 4, 5, 5, 5]


def test_the_schedule_halves_the_step_that_the_stages_show(pair):
    plan, history = life(pair), pair[1]["time-dependent"].history
    table = plan.table()
    presets = table["scheduled_mm"][::2] - table["scheduled_mm"][1::2]
    after = history.after_mm[history.days >= 238][:, pair[1].layout.joints.reported]
    steps = after[:, ::2] - after[:, 1::2]
    assert plan.worst_step_mm == pytest.approx((np.abs(steps - presets).max(), np.abs(steps).max()), abs=0.01)
    assert plan.worst_step_mm[0] < 0.6 * plan.worst_step_mm[1]
    assert not (table["scheduled_mm"] % 5).any()
    assert set(zip(table["point"], table["family"], strict=True)) == {("B1", 1), ("A1", 2)}
    assert len(plan.zones) <= 5
    assert len(life(pair, max_zones=1).zones) == 1


def test_a_building_within_tolerance_gets_no_schedule(pair):
    summary = life(pair, tolerance_mm=100).summary()
    assert (summary["is_needed"], summary["schedules"], summary["zones"], summary["warning"]) == (False, [], [], None)
    assert summary["advice"].startswith("No compensation is needed")


def test_a_late_target_is_warned_of_and_is_level_on_its_day(pair):
    offered = targets(life(pair))
    assert [keys.get("target_day") for keys in offered.values()] == [None, 298, 1000, 10000]
    late = life(pair, **offered["The long term"])
    assert late.remaining[-1]["between_neighbours_mm"] < life(pair).remaining[-1]["between_neighbours_mm"]
    assert "makes the worst step greater" in late.summary()["warning"]


def test_the_default_step_follows_the_aim_and_a_file_keeps_its_own():
    building = with_life_aim(parse_building(concrete_pair()))
    assert (building.compensation.step_mm, building_dict(building)["compensation"]) == (5, {"aim": "life"})
    fine = parse_building(concrete_pair(compensation={"aim": "life", "step_mm": 1}))
    assert parse_building(building_dict(fine)).compensation.step_mm == 1
    for own in ({"aim": "day"}, {"target_day": 1000}):
        assert with_life_aim(parse_building(concrete_pair(compensation=own))).compensation.aim == "day"


def test_a_piece_of_two_storeys_gets_the_shortening_of_both():
    """The uniform column's storeys shorten by 5, 4, 3, 2 and 1 mm."""
    run = analysed(two_columns(), "staged")
    exact = {"aim": "day", "tolerance_mm": 0.05, "step_mm": 0.1, "piece_storeys": 2}
    pieces = life(run, **exact).summary()["pieces"]
    assert [(row["storeys"], row["lines"], row["extra_mm"]) for row in pieces] == [
        ([1, 2], ["A1"], 9),
        ([3, 4], ["A1"], 5),
        ([5, 5], ["A1"], 1),
    ]
    assert all(zone["storeys"][0] % 2 for zone in life(run, piece_storeys=2, step_mm=1).zones)
    by_line = life(run, **exact, lines=[{"line": "A1", "built_as": "cast"}]).table()
    assert set(zip(by_line["point"], by_line["action"], strict=True)) == {("A1", "raise"), ("B1", "lengthen")}
    with pytest.raises(InputError, match="unknown column line 'Z9'"):
        life(run, lines=[{"line": "Z9", "built_as": "cast"}])


def test_a_leading_core_has_a_lower_figure_for_the_slab_by_what_it_has_moved():
    document = example("core-15")
    document["schedule"]["core_lead_storeys"] = 6
    building, analysis = analysed(document, "time-dependent")
    plan, layout = life((building, analysis)), analysis.layout
    core = np.flatnonzero(layout.joints.on_wall & (layout.joints.storey == 9))
    moved = analysis["time-dependent"].history.after_on(layout.levels.floor_joins_day[9], before_loads=True)[core]
    (row,) = [row for row in plan.summary()["core"] if row["storeys"][0] <= 9 <= row["storeys"][1]]
    assert moved.mean() > 1
    assert (row["pour_mm"], row["slab_mm"]) == (0, -round(moved.mean()))


def test_a_transfer_is_cambered_and_a_leaning_frame_is_set_out_against_its_lean():
    run = analysed(example("transfer-frame"), "staged")
    cambers = life(run, aim="day", step_mm=0.1, tolerance_mm=0.05, built_as="cast").summary()["cambers"]
    assert cambers
    assert all(row["camber_mm"] > 0 for row in cambers)
    document = concrete_pair(12)
    document["beams"] = [{"spans": "all", "storeys": [1, 12], "section": "light"}]
    run = analysed(document, "time-dependent")
    top = life(run, aim="day", step_mm=1).summary()["offsets"][-1]
    sway = run[1]["time-dependent"].sway_x_mm[-1, run[1].layout.joints.storey == 12].mean()
    assert (top["x_mm"], top["y_mm"]) == (-round(sway), 0)


def test_the_api_gives_families_and_a_target_day_still_means_that_day(site, client):
    _, run_id = site.finished_run(client, concrete_pair(compensation={"aim": "life"}), ["time-dependent"])
    path = f"/api/v1/runs/{run_id}/compensation"
    assert [family["lines"] for family in ok(client.get(path))["families"]] == [["B1"], ["A1"]]
    on_day = ok(client.get(f"{path}?target_day=1000"))["settings"]
    assert (on_day["aim"], on_day["step_mm"]) == ("day", 1)
    assert ok(client.get(f"{path}?piece_lines=A1"))["pieces"]
    for chart in ("steps", "families"):
        assert ok(client.get(f"{path}/{chart}-chart"))
    assert "Family 2" in client.get(f"/runs/{run_id}/compensation").text


def test_a_basement_wall_does_not_tie_two_columns_into_one_family():
    wall = {"spans": [["A1", "B1"]], "storeys": [1, 1], "thickness_mm": 200, "material": "C30"}
    plan = life(analysed(concrete_pair(12, walls=[wall]), "time-dependent"))
    assert [family["lines"] for family in plan.families] == [["B1"], ["A1"]]


def test_two_spells_of_harm_are_not_joined_across_the_years_that_gain():
    steps = [(10, 5, 1), (20, 4, 4), (30, 6, 3), (500, 14, 28), (5000, 12, 9), (9000, 16, 9)]
    found = worse_periods([dict(zip(("day", "with_mm", "without_mm"), row, strict=True)) for row in steps])
    assert [(each["first_day"], each["last_day"], each["day"]) for each in found] == [(10, 30, 10), (5000, 9000, 9000)]
