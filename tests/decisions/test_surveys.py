"""Surveys. The fit is tested by recovering known multipliers from synthetic readings with seeded noise."""

import io

import numpy as np
import pytest
import xlsxwriter
from tests.decisions.buildings import analysed, concrete_pair, rows_of, synthetic_readings, two_columns

from truelevel.building import parse_building
from truelevel.building.schema.compensation import CompensationSettings
from truelevel.design.decisions import Calibration, calibrate, compare_readings, plan_compensation
from truelevel.errors import InputError, NotApplicableError
from truelevel.files.surveys import merge_readings, read_survey
from truelevel.methods import analyse
from truelevel.results import Analysis
from truelevel.results.stored import as_array

PROPERTIES = ("modulus", "creep", "shrinkage")
TRUTH = (0.85, 1.35, 0.7)
DAYS = (*range(10, 240, 14), 300, 400, 600)


@pytest.fixture(scope="module")
def run():
    return analysed(concrete_pair(), "time-dependent")


def surveyed(factors=TRUTH, days=DAYS, noise_mm=0.3, seed=0, **survey):
    by_concrete = factors if isinstance(factors, dict) else {"C50": factors, "C30": factors}
    readings = synthetic_readings(concrete_pair(), by_concrete, days, noise_mm, seed)
    return concrete_pair(readings=readings, survey={"accuracy_mm": noise_mm} | survey)


def values(fitted, key="value"):
    return [fitted[name][key] for name in PROPERTIES]


def test_a_reading_counts_from_its_first_reading():
    mark = {"storey": 2, "point": "A1", "day": 40, "movement_mm": 7}
    readings = [mark, mark | {"first_day": 10}, mark | {"first_day": 12}, mark | {"first_day": 20}]
    table = compare_readings(*analysed(two_columns(readings=readings), "staged"))
    # Level 2 joins on day 12, and drops 2 mm under each of four floors.
    assert table["predicted_mm"] == pytest.approx([8, 8, 6, 4], abs=1e-4)
    assert table["difference_mm"] == pytest.approx([-1, -1, 1, 3], abs=1e-4)


@pytest.mark.slow
def test_exact_readings_give_the_multipliers_exactly(run):
    summary = calibrate(parse_building(surveyed(noise_mm=0, accuracy_mm=0.01)), run[1]).summary()
    assert values(summary["multipliers"][0]) == pytest.approx(TRUTH, rel=0.002)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_known_multipliers_are_recovered_from_a_noisy_survey(run, seed):
    summary = calibrate(parse_building(surveyed(seed=seed)), run[1]).summary()
    fitted = summary["multipliers"][0]
    deviation = np.log(np.divide(values(fitted, "high"), values(fitted))) / 1.645
    assert (deviation < 0.1).all()
    assert (np.abs(np.log(np.divide(values(fitted), TRUTH))) < 3 * deviation).all()
    assert summary["rms_after_mm"] == pytest.approx(0.3, rel=0.15)
    assert summary["rms_before_mm"] > 2 * summary["rms_after_mm"]
    assert summary["warnings"] == []


@pytest.mark.slow
def test_each_concrete_can_have_its_own(run):
    truth = {"C50": (1.1, 0.7, 1.0), "C30": (1.0, 1.0, 1.5)}
    fits = calibrate(parse_building(surveyed(truth, noise_mm=0.1, each_concrete=True)), run[1]).summary()["multipliers"]
    assert [fit["concretes"] for fit in fits] == [["C50"], ["C30"]]
    assert values(fits[0])[:2] == pytest.approx(truth["C50"][:2], rel=0.1)
    assert fits[1]["shrinkage"]["value"] == pytest.approx(1.5, rel=0.05)


@pytest.mark.slow
def test_a_concrete_that_carries_nothing_costs_no_analysis_and_stays_at_one(run):
    document = surveyed(noise_mm=0.1, each_concrete=True)
    without = calibrate(parse_building(document), run[1]).summary()
    document["materials"] = {"spare": {"kind": "concrete", "fc_mpa": 40}} | document["materials"]
    found = calibrate(parse_building(document), run[1]).summary()
    spare, *others = found["multipliers"]
    assert found["analyses"] == without["analyses"]
    assert values(spare) == pytest.approx([1, 1, 1], abs=1e-6)
    assert values(spare, "from_readings") == pytest.approx([0, 0, 0], abs=1e-6)
    for fit, expected in zip(others, without["multipliers"], strict=True):
        assert values(fit) == pytest.approx(values(expected), rel=1e-3)


@pytest.mark.slow
def test_readings_that_say_little_leave_the_multipliers_near_one(run):
    fitted = calibrate(parse_building(surveyed(days=(10, 24, 38), noise_mm=2)), run[1]).summary()["multipliers"][0]
    assert values(fitted) == pytest.approx([1, 1, 1], abs=0.05)
    assert max(values(fitted, "from_readings")) < 0.05
    assert fitted["creep"]["high"] > 1.5


@pytest.mark.slow
def test_a_property_without_scatter_is_held_at_one(run):
    document = surveyed() | {"uncertainty": {"scatter": {"modulus_percent": 0}}}
    fitted = calibrate(parse_building(document), run[1]).summary()["multipliers"][0]
    assert fitted["modulus"] == {"value": 1, "low": 1, "high": 1, "from_readings": 0}
    assert fitted["creep"]["value"] > TRUTH[1]


@pytest.mark.slow
def test_blunders_are_flagged_and_do_not_pull_the_fit(run):
    document, planted = surveyed(), {5: 3, 60: -40, 130: 900}
    clean = calibrate(parse_building(document), run[1]).summary()["multipliers"][0]
    for row, blunder in planted.items():
        document["readings"][row]["movement_mm"] += blunder
    fit = calibrate(parse_building(document), run[1])
    assert np.flatnonzero(fit.table()["flag"] != "").tolist() == list(planted)
    assert values(fit.summary()["multipliers"][0]) == pytest.approx(values(clean), rel=0.01)


@pytest.mark.slow
def test_readings_with_the_wrong_sign_give_a_warning(run):
    document = surveyed()
    document["readings"] = [reading | {"movement_mm": -reading["movement_mm"]} for reading in document["readings"]]
    assert calibrate(parse_building(document), run[1]).summary()["warnings"]


@pytest.mark.slow
def test_readings_past_the_last_report_day_are_fitted_too():
    building, analysis = analysed(surveyed(noise_mm=0.01) | {"report_days": [250]}, "time-dependent")
    assert np.isnan(rows_of(compare_readings(building, analysis), day=600)["predicted_mm"]).all()
    assert values(calibrate(building, analysis).summary()["multipliers"][0]) == pytest.approx(TRUTH, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("built_as", ["cast", "pieces"])
def test_only_the_floors_not_yet_cast_are_planned_again(run, built_as):
    building = parse_building(surveyed((0.8, 1.5, 1.4), days=range(8, 90, 5), noise_mm=0.02))
    fit = Calibration(dict(calibrate(building, run[1]).arrays))
    settings = CompensationSettings(tolerance_mm=1, built_as=built_as)
    first = plan_compensation(building, run[1], settings=settings).table()
    again = fit.replan(building, run[1], settings=settings).table()
    built = again["status"] == "assumed"
    assert set(again["storey"][built]) == {1, 2, 3, 4, 5}  # storey 5 is cast on day 84, and last read on day 88
    assert again["scheduled_mm"][built] == pytest.approx(first["scheduled_mm"][built])
    assert (again["preset_mm"] > first["preset_mm"])[~built].all()
    assert np.abs(again["remaining_mm"][~built]).max() <= 1 < np.abs(again["remaining_mm"][built]).max()
    applied = analyse(fit.applied_to(building), "time-dependent")["time-dependent"]
    assert applied.after_mm == pytest.approx(fit.analysis["time-dependent"].after_mm, abs=1e-3)


def test_a_fit_needs_the_time_dependent_method():
    with pytest.raises(NotApplicableError, match="time-dependent"):
        calibrate(*analysed(surveyed(days=(10, 24)), "staged"))


def test_a_fit_refuses_the_results_of_another_building_or_version(run):
    building = parse_building(surveyed(days=(10, 24)))
    with pytest.raises(InputError, match="not of this building"):
        calibrate(building, analysed(concrete_pair(5), "time-dependent")[1])
    older = Analysis({**run[1].arrays, "summary": as_array(run[1].summary() | {"version": "0.0.1"})})
    with pytest.raises(NotApplicableError, match="analyse it again"):
        calibrate(building, older)


def workbook(rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for n, row in enumerate(rows):
            sheet.write_row(n, 0, row)
    return file.getvalue()


@pytest.mark.parametrize(
    ("source", "positive"),
    [
        ("date,level,point,value,date of first reading\n2027-06-25,2,A1,2.5,2027-04-15\n", "down"),
        (
            "Site\n\nFloor\tColumn\tBaseline\tSurvey date\tSettlement (m)\nL02\ta-1\t15/04/2027\t25/06/2027\t0.0025",
            "down",
        ),
        (
            "Date;Storey;Mark;Movement [mm];First reading\r\n25.06.2027;Level 2;A1;-2,5;15.04.2027\r\n".encode(
                "utf-16"
            ),
            "up",
        ),
        (
            workbook(
                [["Level", "Point", "Date", "First date", "Shortening"], [2, "A1", "2027-06-25", "2027-04-15", 2.5]]
            ),
            "down",
        ),
    ],
    ids=["plain", "pasted", "european", "excel"],
)
def test_any_ordinary_table_gives_the_same_reading(run, source, positive):
    (reading,) = read_survey(source, run[0], run[1].layout, positive=positive).readings
    expected = {"storey": 2, "point": "A1", "movement_mm": 2.5, "date": "2027-06-25", "first_date": "2027-04-15"}
    assert reading.model_dump(mode="json", exclude_none=True) == expected


@pytest.mark.parametrize(
    "days",
    [
        "Day,First day",
        "day,first_day",
        "Survey day,Baseline day",
        "Day,Day of first reading",
        "Day,First reading (days)",
    ],
)
def test_days_may_stand_for_the_dates(run, days):
    survey = read_survey(f"Level,Point,Movement (mm),{days}\n1,A1,2,50,20", run[0], run[1].layout)
    assert (survey.readings[0].day, survey.readings[0].first_day, survey.notes) == (50, 20, [])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2027-06-25,2,A7,1,2027-04-15", "unknown point 'A7'"),
        ("2027-06-25,12,A1,1,2027-04-15", "unknown level '12'"),
        ("2027-06-25,2,A1,about 3,2027-04-15", "about 3"),
        ("2027-04-15,2,A1,1,2027-06-25", "first reading .* is later"),
        ("2027-04-15,8,A1,1,", "joins the structure on day 154"),
        ("2026-04-15,2,A1,1,", "before the first pour"),
        ("2027-06-25,2,A1,1e7,", "10000"),
        (",2,A1,1,", "the date is empty"),
    ],
)
def test_a_bad_reading_names_its_row(run, row, message):
    text = f"Date,Level,Point,Movement (mm),First reading\n2027-06-25,1,A1,1,2027-04-15\n{row}\n"
    with pytest.raises(InputError, match=f"(row |line |cell D)3.*{message}"):
        read_survey(text, run[0], run[1].layout)


def test_what_was_assumed_is_said_and_a_sheet_sent_again_adds_only_its_new_rows(run):
    text = "Day,Level,Point,Movement (mm)\n50,1,A1,-1\n60,1,A1,-2\n70,1,A1,\n"
    first = read_survey(text, run[0], run[1].layout)
    for words in ("no movement", "no first reading", "rising"):
        assert any(words in note for note in first.notes)
    second = read_survey(text.replace("-2", "2") + "80,1,A1,3", run[0], run[1].layout)
    assert [each.movement_mm for each in merge_readings(first.readings, second.readings)] == [-1, 2, 3]


def test_over_a_basement_a_number_is_the_name_of_a_storey_and_not_its_count():
    storeys = [{"name": name, "height_m": 4} for name in ("B1", "Ground", "L1", "L2", "Roof")]
    building, analysis = analysed(two_columns(storeys=storeys), "one-step")

    def level(text):
        survey = read_survey(f"Day,Level,Point,Movement (mm)\n90,{text},A1,1", building, analysis.layout)
        return survey.readings[0].storey

    assert [level(text) for text in ("2", "Level 2", "l02", "2F", "B1", "Level B1", "roof")] == [4, 4, 4, 4, 1, 1, 5]
    with pytest.raises(InputError, match="unknown level '3'"):
        level("3")
