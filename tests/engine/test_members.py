"""Columns, beams and braces against closed forms (Gere and Timoshenko, Mechanics of Materials; Roark's Formulas)."""

import numpy as np
import pytest
from pytest import approx
from tests.engine.builders import (
    E_CONCRETE,
    E_STEEL,
    EI_BAR,
    GENERAL,
    PINNED,
    SLENDER,
    Results,
    beams,
    building,
    cantilever,
    columns,
    load,
    rectangle,
)

FIXED_ENDS = [{"level": 1, "at": ["A1", "B1"], "holds": "fixed"}]


def fixed_beam(loads, **keys):
    entry = beams(section="bar", **keys)
    return Results(building(x=(0, 6), beams=[entry], supports=FIXED_ENDS, loads=loads, analysis=SLENDER))


def test_inclined_column(verify):
    verify.case("Inclined column", "Statics and virtual work for a 3-4-5 cantilever.")
    entry = columns("B1", section="bar", foot="A1")
    found = Results(
        building(x=(0, 3), heights=(4,), columns=[entry], loads=[load(at="B1", down_kn=10)], analysis=SLENDER)
    )
    verify("Axial force, kN", found.force("B1"), 8)
    verify(
        "Movement down, mm",
        found.moved("B1"),
        1e3 * (0.8 * 8 * 5 / (E_STEEL * 0.02) + 0.6 * 6 * 125 / (3 * EI_BAR / 4)),
    )


def test_point_load_on_a_fixed_beam(verify):
    verify.case("Point load on a fixed beam", "Closed form: end moments Pab²/L² and Pa²b/L².")
    found = fixed_beam([load(spans="A1-B1", at_m=2, down_kn=27)])
    moments = [found.force("A1-B1", f"m_{place}_knm") for place in ("start", "mid", "end")]
    verify("Moments at start, middle and end, kNm", moments, [-27 * 2 * 16 / 36, 27 * 4 / 12, -27 * 4 * 4 / 36])
    verify("Shear at the start, kN", found.force("A1-B1", "v_start_kn"), 27 * 16 * (3 * 2 + 4) / 216)


@pytest.mark.parametrize(
    "keys",
    [{"spans": "A1-B1", "line_kn_m": 0, "line_end_kn_m": 10}, {"spans": "B1-A1", "line_kn_m": 10, "line_end_kn_m": 0}],
)
def test_triangular_load_on_a_fixed_beam(verify, keys):
    verify.case("Triangular load on a fixed beam", "Closed form: wL²/30 and wL²/20.")
    found = fixed_beam([load(**keys)])
    verify(
        f"End moments, load given along {keys['spans']}, kNm",
        (found.force("A1-B1", "m_start_knm"), found.force("A1-B1", "m_end_knm")),
        (-360 / 30, -360 / 20),
    )


def test_load_on_half_of_a_fixed_beam(verify):
    verify.case("Load on half of a fixed beam", "Closed form: 5wL²/192 and 11wL²/192.")
    found = fixed_beam([load(spans="A1-B1", line_kn_m=10, from_m=3)])
    verify(
        "End moments, kNm",
        (found.force("A1-B1", "m_start_knm"), found.force("A1-B1", "m_end_knm")),
        (-5 * 360 / 192, -11 * 360 / 192),
    )


def test_sideways_line_load(verify):
    verify.case("Sideways and axial line loads", "Closed form: wL²/12 and wL/2.")
    found = fixed_beam([load(spans="A1-B1", line_y_kn_m=-10, line_x_kn_m=2)])
    verify(
        "Moment, kNm; shear, kN",
        (found.force("A1-B1", "m_b_start_knm"), found.force("A1-B1", "v_b_start_kn")),
        (-30, 30),
    )
    verify("Axial force at each end, kN", (found.force("A1-B1"), found.force("A1-B1", "axial_end_kn")), (-6, 6))


def test_released_end_makes_a_propped_cantilever(verify):
    verify.case("Beam with a released end", "Closed form: a propped cantilever, with wL²/8 at its fixed end.")
    found = fixed_beam([load(spans="A1-B1", line_kn_m=10, line_x_kn_m=2)], release_end=["pinned", "axial"])
    x = np.linspace(0, 6, 9)
    verify("Moment along the span, kNm", found.result.diagram_knm[0, 0], -45 + 37.5 * x - 5 * x**2, abs=1e-9)
    verify(
        "Axial force at each end, kN", (found.force("A1-B1"), found.force("A1-B1", "axial_end_kn")), (-12, 0), abs=1e-9
    )


def test_rigid_end_zones_leave_the_clear_span_to_bend(verify):
    verify.case(
        "Rigid end zones of a beam", "Closed form: wL²/12 on the clear span, carried to the centre lines by statics."
    )
    found = fixed_beam([load(spans="A1-B1", line_kn_m=10)], end_zones_m=[0.4, 0.6])
    face_moment, face_shear = 10 * 25 / 12, 25
    verify(
        "Moment at the start, kNm",
        found.force("A1-B1", "m_start_knm"),
        -(face_moment + face_shear * 0.4 + 10 * 0.4**2 / 2),
    )
    verify(
        "Moment at the end, kNm", found.force("A1-B1", "m_end_knm"), -(face_moment + face_shear * 0.6 + 10 * 0.6**2 / 2)
    )


def test_rigid_zone_stiffens_bending_only_and_clear_weight_leaves_it_out(verify):
    verify.case(
        "End zones of a column",
        "Closed form: PL³/3EI on the flexible length, PL/EA on the whole, and the weight of the clear length.",
    )
    found = cantilever(rectangle(100, 200, "steel"), end_zones_m=[1, 0], end_zone_rigidity=0.5)
    verify("Sway, mm", found.moved("A1", quantity="sway_y_mm"), 1e3 * 10 * 2.5**3 / (3 * EI_BAR))
    verify("Shortening, mm", found.moved("A1"), 1e3 * 100 * 3 / (E_STEEL * 0.02))
    sections = {"light": rectangle(400, 400, modifiers={"weight": 0.5})}
    entry = columns(section="light", end_zones_m=[0, 0.6], weight_length="clear")
    verify(
        "Weight with a modifier of 0.5, kN",
        Results(building(sections=sections, columns=[entry], cases={"load": {"self_weight": True}})).reaction,
        4.8,
    )


def test_pinned_feet_of_a_portal(verify):
    verify.case(
        "Portal with pinned feet",
        "Kleinlogel's two-hinged frame: the corner moment is wL²/(4(2k + 3)), with k = (Ib/Ic)(h/L).",
    )
    document = building(
        x=(0, 6),
        sections={"own": GENERAL | {"area_mm2": 1e10, "inertia_b_mm4": 8e7}},
        columns=[columns(section="own")],
        beams=[beams(section="own")],
        supports=[{"at": "all", "holds": "pinned"}],
        loads=[load(spans="all", line_kn_m=10)],
        analysis={"plane": "xz"},
    )
    found = Results(document)
    verify("Corner moment, kNm", found.force("A1-B1", "m_start_knm"), -360 / (4 * (2 * 0.5 + 3)), rel=1e-5)
    assert len(found.layout.support_xyz_m) == 2


def test_springs_under_a_column(verify):
    verify.case("Column on springs", "Closed form: P/k + PL/EA, and ML/kθ + PL³/3EI.")
    support = {"at": ["A1"], "holds": ["x", "y", "rx", "rz"], "springs": {"z": 5e4, "ry": 2e4}}
    document = building(
        columns=[columns(section="bar")],
        supports=[support],
        loads=[load(at="A1", down_kn=100, x_kn=10)],
        analysis=SLENDER,
    )
    found = Results(document)
    verify("Movement down, mm", found.moved("A1"), 1e3 * (100 / 5e4 + 300 / (E_STEEL * 0.02)))
    verify("Sway, mm", found.moved("A1", quantity="sway_x_mm"), 1e3 * (30 / 2e4 * 3 + 270 / (3 * EI_BAR / 4)))
    verify("Reactions, kN and kNm", found.result.reactions[0, 0], [-10, 0, 100, 0, -30, 0], abs=1e-8)


def test_beam_on_an_elastic_bed(verify):
    verify.case(
        "Beam on an elastic bed", "Hetényi (1946): a long beam sinks Pβ/2k under a point load, with β = (k/4EI)^¼."
    )
    bed = {"spans": [["A1", "C1"]], "holds": ["x", "y", "rx"], "springs": {"z": 2e4}}
    document = building(
        x=(0, 15, 30),
        beams=[beams("A1-B1 B1-C1", 0, "bar")],
        supports=[bed],
        loads=[load(0, at="B1", down_kn=100)],
        analysis=SLENDER | {"mesh_m": 0.25},
    )
    verify("Settlement, mm", Results(document).moved("B1", 0), 1e3 * 100 * (2e4 / (4 * EI_BAR)) ** 0.25 / 4e4, rel=1e-3)


def test_pin_jointed_truss(verify):
    verify.case("Pin-jointed truss", "Statics and virtual work.")
    document = building(
        x=(0, 4, 8),
        braces=[beams("A1-B1 C1-B1", section="bar", **PINNED)],
        loads=[load(at="B1", down_kn=60)],
        analysis={"plane": "xz"},
    )
    found = Results(document)
    verify("Force in a diagonal, kN", found.force("A1-B1", kind="brace"), 50)
    verify("Movement of the apex, mm", found.moved("B1"), 1e3 * 2 * 50 * 50 / 60 * 5 / (E_STEEL * 0.02))


def test_beams_that_cross_in_mid_span_share_a_load(verify):
    verify.case(
        "Beams that cross in mid-span", "Closed form: two fixed beams share a central load in the ratio of 1/L³."
    )
    document = building(
        x=(0, 3, 6),
        y=(0, 2, 4),
        beams=[beams("A2-C2 B1-B3", section="bar")],
        supports=[{"level": 1, "at": ["A2", "C2", "B1", "B3"], "holds": "fixed"}],
        loads=[load(spans="A2-C2", at_m=3, down_kn=280)],
        analysis=SLENDER,
    )
    found = Results(document)
    verify("End shears, kN", (found.force("A2-C2", "v_start_kn"), found.force("B1-B3", "v_start_kn")), (32, 108))


def test_column_planted_on_a_beam_off_the_grid(verify):
    verify.case("Column planted on a beam", "Closed form: Pa³b³/3EIL³ for the fixed beam, and PL/EA for the column.")
    document = building(
        x=(0, 6),
        heights=(3, 3),
        points={"P": {"x_m": 2, "y_m": 0}},
        beams=[beams(section="bar")],
        columns=[columns("P", 2, "bar")],
        supports=FIXED_ENDS,
        loads=[load(2, at="P", down_kn=27)],
        analysis=SLENDER,
    )
    found = Results(document, "staged")
    verify("Deflection of the beam, mm", found.moved("P", 1), 1e3 * 27 * 8 * 64 / (3 * EI_BAR * 216))
    verify("Shortening of the column, mm", found.moved("P", 2) - found.moved("P", 1), 1e3 * 27 * 3 / (E_STEEL * 0.02))


def test_split_level_beam_loads_a_column_at_mid_height_in_a_basement(verify):
    verify.case("Split level in a basement", "Closed form: PL/EA on the length below the beam.")
    dropped = {name: {"x_m": x, "y_m": 0, "drop_m": 1} for name, x in (("P", 0), ("Q", 6))}
    document = building(
        x=(0, 6),
        base_elevation_m=-3,
        points=dropped,
        columns=[columns()],
        beams=[beams("P-Q", **PINNED)],
        loads=[load(spans="P-Q", line_kn_m=10)],
    )
    found = Results(document)
    verify("Shortening, mm", found.moved("A1"), 1e3 * 30 * 2 / (E_CONCRETE * 0.16))
    assert found.layout.joints.xyz_m[found.joint("P"), 2] == -1
    verify(
        "Axial force at foot and head, kN", (found.force("A1"), found.force("A1", "axial_end_kn")), (30, 0), abs=1e-9
    )


def test_a_later_beam_replaces_the_stretch_that_it_runs_along():
    document = building(
        x=(0, 3, 6, 9),
        columns=[columns()],
        beams=[beams("A1-D1"), beams("C1-B1", section="bar")],
        cases={"load": {"self_weight": True}},
    )
    found = Results(document)
    assert sorted(found.layout.members.name[found.layout.members.kind == "beam"]) == ["A1-B1", "C1-B1", "C1-D1"]
    assert found.reaction == approx(4 * 12 + 6 * 4.5 + 3 * 0.02 * 78.5)
