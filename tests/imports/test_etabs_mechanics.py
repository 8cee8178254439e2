"""Imported models against closed forms (Timoshenko's beam theory and statics)."""

import math

import pytest
from pytest import approx
from tests.imports.models import (
    EVERYTHING,
    FIXED,
    FRAME_KN,
    MEMBERS,
    bare,
    cantilever,
    frame,
    imported,
    notes,
    reaction_kn,
    row_at,
    table,
    totals,
)

from truelevel.methods import analyse
from truelevel.results import result_table

E, G = 3e7, 1.25e7
CANTILEVER = (
    "Closed form: PL³/3EI + PL/GAs, and PL/EA. In this chapter, each file is what the importer makes of a small ETABS"
    " model; analyse its case `Live`. [Agreement with ETABS itself](etabs.md#agreement-with-etabs) is measured apart."
)


def tip_sway_mm(force, length, depth, width):
    return 1000 * force * (length**3 / (3 * E * width * depth**3 / 12) + length / (5 / 6 * G * depth * width))


def test_beams_weigh_their_clear_length():
    assert totals(frame())["Dead"] == approx(FRAME_KN)
    assert reaction_kn(frame(), "Dead") == approx(FRAME_KN)


@pytest.mark.parametrize(("angle", "depth", "width"), [(0, 0.6, 0.4), (90, 0.4, 0.6), (180, 0.6, 0.4)])
def test_a_columns_depth_lies_along_x_until_it_is_turned(verify, angle, depth, width):
    verify.case("Imported cantilever", CANTILEVER)
    text = cantilever(f'LINEASSIGN "C1" "L1" ANG {angle}\nPOINTLOAD "1" "L1" TYPE "FORCE" LC "Live" FX 100 FZ -720')
    (top,) = table(text, "shortening", "Live")
    verify(f"Turned {angle}°: sway, mm", top["sway_x_mm"], tip_sway_mm(100, 3, depth, width), rel=1e-4)
    verify(f"Turned {angle}°: shortening, mm", top["total_mm"], 1000 * 720 * 3 / (E * 0.24), rel=1e-4)


def test_a_column_turns_anticlockwise():
    force = f'POINTLOAD "1" "L1" TYPE "FORCE" LC "Live" FX {100 * math.cos(math.pi / 6)} FY 50'
    (top,) = table(cantilever(f'LINEASSIGN "C1" "L1" ANG 30\n{force}'), "shortening", "Live")
    assert top["sway_y_mm"] == approx(tip_sway_mm(100, 3, 0.6, 0.4) / 2, rel=1e-4)


def test_a_rigid_zone_stiffens_bending_but_not_shortening(verify):
    verify.case("Imported cantilever", CANTILEVER)
    zone = 'LINEASSIGN "C1" "L1" LENGTHOFFI 1 LENGTHOFFJ 0 RIGIDZONE 0.5\n'
    (top,) = table(cantilever(zone + 'POINTLOAD "1" "L1" LC "Live" FX 100 FZ -720'), "shortening", "Live")
    verify("With a rigid zone: sway, mm", top["sway_x_mm"], tip_sway_mm(100, 2.5, 0.6, 0.4), rel=1e-4)
    verify("With a rigid zone: shortening, mm", top["total_mm"], 0.3, rel=1e-4)


def test_automatic_end_zones():
    building = imported(frame('LINEASSIGN "C1" "L1" RIGIDZONE 1\nLINEASSIGN "B4" "L1" RIGIDZONE 1')).building
    assert [column.end_zones_m for column in building.columns if column.end_zones_m != (0, 0)] == [(0, 0.5)]
    assert [beam.end_zones_m for beam in building.beams if beam.end_zone_rigidity] == [(0.2, 0.2)]


@pytest.mark.parametrize(
    ("load", "middle"),
    [
        ('TYPE "UNIFF" DIR "GRAV" FVAL 10', 10 * 36 / 8),
        ('TYPE "UNIFF" DIR "2" FVAL -10', 10 * 36 / 8),
        ('TYPE "UNIFF" DIR "Z" FVAL -10', 10 * 36 / 8),
        ('TYPE "POINTF" DIR "GRAV" FVAL 40 RDIST 0.25', 10 * 3),
        ('TYPE "TRAPF" DIR "GRAV" FSTART 0 FEND 12 RDSTART 0 RDEND 0.5', 18 * 2 / 6 * 3),
    ],
)
def test_loads_on_a_pinned_beam(verify, load, middle):
    verify.case("Imported loads on a pinned beam", "Statics.")
    text = frame(f'LINEASSIGN "B1" "L1" RELEASE "PINNED"\nLINELOAD "B1" "L1" LC "Live" {load}')
    beam = row_at(table(text, "beams", "Live"), storey=1, start="1", end="2")
    verify(
        f"`{load}`: moments at the start and middle, kNm",
        (beam["m_start_knm"], beam["m_mid_knm"]),
        (0, middle),
        abs=1e-3,
    )


def test_a_member_drawn_downward_keeps_its_ends():
    points = 'POINT "2d" 6 0 1\nLINE "S" BEAM "1" "2d" 0\nLINEASSIGN "S" "Roof" SECTION "Bm" RELEASE "M3I"\n'
    building = imported(
        frame(points + 'LINELOAD "S" "Roof" TYPE "POINTF" DIR "GRAV" LC "Live" FVAL 9 RDIST 0.25')
    ).building
    beam = next(beam for beam in building.beams if beam.spans == [("2d", "1")])
    assert (beam.release_start, beam.release_end) == ([], ["moment_h"])
    assert building.loads[0].at_m == approx(0.75 * math.hypot(6, 1), abs=1e-4)
    assert building.points["2d"].drop_m == 1


@pytest.mark.parametrize(("angle", "on_long_beam"), [(0, 0), (90, 3 * 2 * 36 / 8)])
def test_a_deck_spans_along_x_turned_by_its_angle(angle, on_long_beam):
    deck = 'SHELLPROP "Dk" PROPTYPE "Deck" DECKTYPE "Filled" CONCMATERIAL "C30" DECKSLABDEPTH 0.08 DECKRIBDEPTH 0.06'
    deck += " DECKRIBWIDTHTOP 0.2 DECKRIBWIDTHBOTTOM 0.1 DECKRIBSPACING 0.3 DECKUNITWEIGHT 0.1\n"
    deck += f'AREAASSIGN "F1" "L1" SECTION "Dk" ANG {angle}\nLINEASSIGN "B1" "L1" RELEASE "PINNED"\n'
    text = frame(deck + 'AREALOAD "F1" "L1" TYPE "UNIFF" DIR "GRAV" LC "Live" FVAL 3')
    beam = row_at(table(text, "beams", "Live"), storey=1, start="1", end="2")
    assert beam["m_mid_knm"] == approx(on_long_beam, abs=1e-3)
    assert totals(text)["Dead"] == approx(FRAME_KN + 24 * (0.11 * 25 + 0.1 - 5))


@pytest.mark.parametrize("springs", ["SPUZ 50000", 'SPRINGPROP "Pile"\nPOINTSPRING "Pile" UZ 50000'])
def test_point_springs_of_both_versions(springs):
    support = f'POINTASSIGN "1" "Base" RESTRAINT "UX UY RX RY RZ" {springs}\n'
    rows = table(cantilever(support + 'POINTLOAD "1" "L1" LC "Live" FZ -720'), "shortening", "Live")
    assert row_at(rows, storey=1)["total_mm"] == approx(0.3 + 1000 * 720 / 50000, rel=1e-4)


def test_a_raft_on_springs_sinks_by_its_pressure_over_their_stiffness(verify):
    verify.case("Imported raft on springs", "Closed form: q/k.")
    held = "".join(f'POINTASSIGN "{n}" "Base" RESTRAINT "UX UY"\n' for n in "1234")
    raft = 'AREAASSIGN "F1" "Base" SECTION "Shell" "SPRINGK3" 20000\n'
    text = bare(MEMBERS + held + raft + 'AREALOAD "F1" "Base" TYPE "UNIFF" DIR "GRAV" LC "Live" FVAL 50')
    verify(
        "Settlement of each corner, mm",
        [row["total_mm"] for row in table(text, "shortening", "Live")][-4:],
        [2.5] * 4,
        rel=1e-3,
    )


def test_a_walls_f22_scales_its_shortening_and_its_foot_is_held_all_along(verify):
    verify.case("Imported wall with a modifier", "Closed form: PL/EA.")
    wall = 'AREA "W" PANEL 4 "1" "1" "2" "2" 1 0 0 1\nAREAASSIGN "W" "L1" SECTION "Wall"\nMATERIAL "C30" U 0\n'
    wall += 'SHELLPROP "Wall" F22MOD 0.5\nLINEASSIGN "B1" "L1" SECTION "None"\n'
    text = bare(FIXED + wall + 'LINELOAD "B1" "L1" TYPE "UNIFF" DIR "GRAV" LC "Live" FVAL 2000')
    full = 1000 * 2000 * 3 / (E * 0.2)
    verify(
        "With `F22MOD` 0.5 (file 1), mm",
        [row["total_mm"] for row in table(text, "shortening", "Live")],
        [2 * full] * 2,
        rel=1e-3,
    )
    verify("Uncracked (file 2), mm", table(text, "shortening", "Live", uncracked=True)[0]["total_mm"], full, rel=1e-3)
    assert "Wall × 0.5" in notes(imported(text), "warning")


def test_a_plane_model_is_held_in_its_plane():
    pins = "".join(f'POINTASSIGN "{n}" "Base" RESTRAINT "UX UZ"\nLINEASSIGN "C{n}" "L1" SECTION "Col"\n' for n in "12")
    text = bare(pins + 'LINEASSIGN "B1" "L1" SECTION "Bm"\nACTIVEDOF "UX UZ RY"')
    analysis = analyse(imported(text).building, ["staged"])
    assert result_table(analysis, "reactions")["up_kn"][:2] == approx([18 + 5.4 * 3.75 / 2] * 2)
    assert analysis.summary()["warnings"] == ["Case 'Live' has no loads."]


def test_a_local_mechanism_is_held_and_its_load_still_counts():
    hinge = 'POINT "5" 3 -2\nLINE "X" BEAM "1" "5" 0\nLINE "Y" BEAM "5" "2" 0\n'
    hinge += 'LINEASSIGN "X" "L1" SECTION "Bm" RELEASE "PINNED"\nLINEASSIGN "Y" "L1" SECTION "Bm" RELEASE "PINNED"\n'
    text = frame(hinge + 'POINTLOAD "5" "L1" LC "Live" FZ -10')
    analysis = analyse(imported(text).building, ["one-step"], case="Live")
    assert result_table(analysis, "reactions")["up_kn"].sum() == approx(10)
    assert analysis.summary()["warnings"]


def test_a_hanging_floor_waits_for_its_hanger():
    hung = 'POINT "5" 8 0\nLINE "T" BEAM "2" "5" 0\nLINE "H" COLUMN "5" "5" 1\nPOINT "6" 9 0\nLINE "P" BEAM "5" "6" 0\n'
    hung += 'LINEASSIGN "T" "Roof" SECTION "Bm"\nLINEASSIGN "H" "Roof" SECTION "Col"\nLINEASSIGN "P" "L1" SECTION "Bm"'
    analysis = analyse(imported(frame(hung)).building, ["staged"])
    assert result_table(analysis, "reactions")["up_kn"].sum() == approx(totals(frame(hung))["Dead"])
    assert any("wait" in warning or "join" in warning for warning in analysis.summary()["warnings"])


def test_every_method_carries_the_same_load():
    analysis = analyse(imported(EVERYTHING).building, ["one-step", "staged", "time-dependent"])
    rows, loads = result_table(analysis, "reactions"), totals(EVERYTHING)
    for method in analysis.methods:
        last = (rows["method"] == method) & ~(rows["day"].astype(float) < 1000)
        assert rows["up_kn"][last].sum() == approx(loads["Dead"] + 0.3 * loads["Live"], rel=1e-5)
