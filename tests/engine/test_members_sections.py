"""Every shape of section, on a cantilever, against closed forms (Roark's Formulas for Stress and Strain)."""

import math

import pytest
from tests.engine.builders import (
    E_CONCRETE,
    E_STEEL,
    EI_BAR,
    GENERAL,
    Results,
    building,
    cantilever,
    columns,
    rectangle,
)

I_SECTION = {"shape": "i", "material": "steel", "b_mm": 200, "h_mm": 300, "tw_mm": 10, "tf_mm": 20}
I_AREA, I_INERTIA = 2 * 0.2 * 0.02 + 0.26 * 0.01, (0.2 * 0.3**3 - 0.19 * 0.26**3) / 12


@pytest.mark.parametrize(
    ("section", "area", "inertia_h", "inertia_b", "torsion"),
    [
        (
            {"shape": "round", "material": "steel", "d_mm": 200},
            math.pi / 100,
            math.pi / 4e4,
            math.pi / 4e4,
            math.pi / 2e4,
        ),
        (
            {"shape": "pipe", "material": "steel", "d_mm": 200, "t_mm": 10},
            math.pi * (0.1**2 - 0.09**2),
            *[math.pi * (0.1**4 - 0.09**4) / n for n in (4, 4, 2)],
        ),
        (GENERAL, 5e-3, 8e-5, 2e-5, 1e-6),
        (
            GENERAL | {"modifiers": {"axial": 2, "bending_h": 0.5, "bending_b": 3, "torsion": 0.1}},
            1e-2,
            4e-5,
            6e-5,
            1e-7,
        ),
    ],
)
def test_sections_of_a_cantilever(verify, section, area, inertia_h, inertia_b, torsion):
    verify.case("Sections of a cantilever", "Closed forms: PL/EA, PL³/3EI and TL/GJ.")
    found, kind = cantilever(section), section["shape"].title() + ", with modifiers" * ("modifiers" in section)
    verify(f"{kind}: shortening, mm", found.moved("A1"), 1e3 * 100 * 3 / (E_STEEL * area))
    verify(
        f"{kind}: sway along Y, mm", found.moved("A1", quantity="sway_y_mm"), 1e3 * 10 * 27 / (3 * E_STEEL * inertia_h)
    )
    verify(
        f"{kind}: sway along X, mm", found.moved("A1", quantity="sway_x_mm"), 1e3 * 10 * 27 / (3 * E_STEEL * inertia_b)
    )
    verify(
        f"{kind}: twist, mrad", found.moved("A1", quantity="rotation_z_mrad"), 1e3 * 5 * 3 * 2.6 / (E_STEEL * torsion)
    )


def test_shear_deformation_and_its_modifier(verify):
    verify.case("Shear deformation, with a modifier", "Closed form: PL³/3EI + PL/GAs.")
    found = cantilever(rectangle(100, 200, "steel", modifiers={"shear_h": 0.1}), analysis={})
    shear = 10 * 3 / (E_STEEL / 2.6 * 0.1 * 5 / 6 * 0.02)
    verify("Sway, mm", found.moved("A1", quantity="sway_y_mm"), 1e3 * (10 * 27 / (3 * EI_BAR) + shear))


def test_encased_column_adds_its_parts(verify):
    verify.case("Steel-encased column", "Closed form: PL/ΣEA and PL³/3ΣEI, with the bars in ΣEA alone.")
    found = cantilever(rectangle(500, 500, steel_mm2=2000, encases="core"), extra={"core": I_SECTION})
    axial = E_CONCRETE * (0.25 - I_AREA - 0.002) + E_STEEL * (I_AREA + 0.002)
    bending = E_CONCRETE * (0.5**4 / 12 - I_INERTIA) + E_STEEL * I_INERTIA
    verify("Shortening, mm", found.moved("A1"), 1e3 * 100 * 3 / axial)
    verify("Sway, mm", found.moved("A1", quantity="sway_y_mm"), 1e3 * 10 * 27 / (3 * bending))


def test_filled_column_adds_its_parts_and_weighs_both(verify):
    verify.case("Concrete-filled column under its own weight", "Closed form: WL/2ΣEA.")
    section = {"shape": "box", "material": "steel", "b_mm": 400, "h_mm": 400, "t_mm": 20, "fill": "concrete"}
    document = building(
        sections={"own": section}, columns=[columns(section="own")], cases={"load": {"self_weight": True}}
    )
    found, fill = Results(document), 0.36**2
    weight = 3 * (25 * fill + 78.5 * (0.16 - fill))
    verify("Reaction, kN", found.reaction, weight)
    verify("Shortening, mm", found.moved("A1"), 1e3 * weight / 2 * 3 / (E_CONCRETE * fill + E_STEEL * (0.16 - fill)))


def test_turned_column_bends_about_its_own_axes(verify):
    verify.case("Column turned by 30°", "Closed form: PL³/3EI about each principal axis.")
    found = cantilever(rectangle(100, 200, "steel"), forces={"x_kn": 10}, angle_deg=30)
    along_b, along_h = (1e3 * 10 * 27 / (3 * EI_BAR) * n for n in (4, 1))
    cos, sin = math.cos(math.radians(30)), 0.5
    verify("Sway along X, mm", found.moved("A1", quantity="sway_x_mm"), along_b * cos**2 + along_h * sin**2)
    verify("Sway along Y, mm", found.moved("A1", quantity="sway_y_mm"), (along_b - along_h) * cos * sin)
    verify(
        "Moments at the foot, kNm",
        (found.force("A1", "m_b_start_knm"), found.force("A1", "m_start_knm")),
        (30 * cos, -30 * sin),
    )
