"""Units, encodings, versions, sections, warnings and refusals."""

import math
import re

import pytest
from pytest import approx
from tests.imports.models import EVERYTHING, FRAME_KN, cantilever, frame, imported, notes, totals

from truelevel.building import building_dict
from truelevel.building.sections import gross_shape, weight_kn_m
from truelevel.errors import InputError


def structure(result):
    return {key: value for key, value in building_dict(result.building).items() if key not in ("notes", "name")}


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(" ", "\t").replace('"Concrete\t', '"Concrete ').encode(),
        lambda text: re.sub(r"(?<=\d)\.(?=\d+\s)", ",", text).encode(),
        lambda text: text.replace("  END\n", '$ LOG\n  UNITS "LB" "IN"\n  POINT "1" 9 9\n').encode(),
        lambda text: text.replace('SECTION "Col"\n', 'section "COL"\n').encode(),
    ],
)
def test_other_spellings_give_the_same_building(change):
    assert structure(imported(change(EVERYTHING), filename="MODEL.$ET")) == structure(imported(EVERYTHING))


@pytest.mark.parametrize(
    ("name", "encoding"), [("Béton", "cp1252"), ("鋼筋混凝土許功蓋", "big5"), ("Бетон тяжелый", "cp1251")]
)
def test_code_pages(name, encoding):
    data = frame().replace("C30", name).encode(encoding)
    assert totals(data)["Dead"] == approx(FRAME_KN)
    assert list(imported(data, table={"encoding": encoding}).building.materials) == [name]


def test_the_content_tells_the_format():
    assert imported(frame(), filename="").importer == "etabs"


@pytest.mark.parametrize(("written", "name"), [('"8""Slab"', '8"Slab'), ('"Slab 8""', 'Slab 8"'), ('"a\\b"', "a\\b")])
def test_quotes_and_backslashes_in_names(written, name):
    assert name in imported(frame().replace('"Bm"', written)).building.sections


@pytest.mark.parametrize(
    ("force", "length", "kn", "m"),
    [
        ("N", "MM", 1e-3, 1e-3),
        ("Kgf", "cm", 0.00980665, 0.01),
        ("TON", "M", 9.80665, 1),
        ("KIP", "FT", 4.448222, 0.3048),
    ],
)
def test_units_govern_every_number(force, length, kn, m):
    text = f"""PROGRAM "ETABS" VERSION "9.7.4"
    UNITS "{force}" "{length}"
    STORY "1F" HEIGHT {3 / m}
    STORY "BASE" ELEV {-1 / m}
    MATERIAL "CONC" M 1 W {25 / kn * m**3} TYPE "ISOTROPIC" E {3e7 / kn * m**2} U 0.2
    MATERIAL "CONC" DESIGNTYPE "CONCRETE" FC {30000 / kn * m**2}
    FRAMESECTION "C" MATERIAL "CONC" SHAPE "Rectangular" D {0.6 / m} B {0.4 / m}
    REBARDEFINITION "#9" AREA {0.000645 / m**2}
    CONCRETESECTION "C" TYPE "COLUMN" PATTERN "R-5-3" REBAR "#9" DESIGNCHECK "CHECK"
    POINT "1" {2 / m} 0
    LINE "C1" COLUMN "1" "1" 1
    POINTASSIGN "1" "BASE" RESTRAINT "UX UY RY RZ" SPUZ {5e4 / kn * m} SPRX {7e4 / kn / m}
    LINEASSIGN "C1" "1F" SECTION "C"
    LOADCASE "DL" TYPE "DEAD" SELFWEIGHT 1
    POINTLOAD "1" "1F" TYPE "FORCE" LC "DL" FZ {-100 / kn} MX {20 / kn / m}
    END"""
    building = imported(text, model_bars="checked").building
    concrete, section, load = building.materials["CONC"], building.sections["C"], building.loads[0]
    assert building.elevations_m == approx([-1, 2])
    assert (concrete.e_mpa, concrete.fc_mpa, concrete.weight_kn_m3) == approx((30000, 30, 25), rel=1e-5)
    assert (section.h_mm, section.b_mm, section.steel_mm2) == approx((600, 400, 12 * 645), rel=1e-5)
    assert (building.points["1"].x_m, load.down_kn, load.mx_knm) == approx((2, 100, 20), rel=1e-5)
    assert building.supports[0].springs == approx({"z": 5e4, "rx": 7e4}, rel=1e-5)


def section_of(definition):
    result = imported(cantilever(f'FRAMESECTION "X" MATERIAL "S355" {definition}\nLINEASSIGN "C1" "L1" SECTION "X"'))
    return result, gross_shape(result.building.sections["X"])


@pytest.mark.parametrize(
    ("name", "area_cm2", "major_cm4", "minor_cm4"),
    [
        # AISC Manual, table 1-1 (35.3 in², 1380 and 495 in⁴), and the section tables of EN 10365.
        ("W14X120", 227.7, 57440, 20600),
        ("W360x179", 227.7, 57440, 20600),
        ("HE 300 B", 149.1, 25170, 8563),
        ("IPE300", 53.81, 8356, 603.8),
        # Square corners: (20⁴ - 18⁴) / 12.
        ("SHS200X200X10", 76, 4585.3, 4585.3),
    ],
)
def test_catalogue_sections(name, area_cm2, major_cm4, minor_cm4):
    _, shape = section_of(f'SHAPE "{name}"')
    found = shape.area * 1e4, shape.inertia_h * 1e8, shape.inertia_b * 1e8
    assert found == approx((area_cm2, major_cm4, minor_cm4), rel=1e-3)


@pytest.mark.parametrize("name", ["HSS4X.250", "PIPE4SCH40", "PIPE8SCH80", "HSS8X4X1/4", "L6X4X1/2", "UKC305X305X97"])
def test_older_spellings_are_in_the_catalogue(name):
    assert "catalogue" not in notes(section_of(f'SHAPE "{name}"')[0])


@pytest.mark.parametrize(
    ("definition", "area", "inertia"),
    [
        ('SHAPE "Steel Tube" D 0.4 B 0.2 TF 0.02 TW 0.01', 0.08 - 0.18 * 0.36, (0.2 * 0.4**3 - 0.18 * 0.36**3) / 12),
        ('SHAPE "Channel" D 0.4 B 0.2 TF 0.02 TW 0.01', 0.08 - 0.19 * 0.36, (0.2 * 0.4**3 - 0.19 * 0.36**3) / 12),
        ('SHAPE "Tee" D 0.4 B 0.3 TF 0.1 TW 0.1', 0.06, 0.3 * 0.1**3 / 12 + 0.1 * 0.3**3 / 12 + 0.06 * 0.1**2),
        ('SHAPE "Pipe" D 0.4 T 0.02', math.pi * (0.4**2 - 0.36**2) / 4, math.pi * (0.4**4 - 0.36**4) / 64),
        ('SHAPE "Concrete Circle" D 0.4', math.pi * 0.04, math.pi * 0.4**4 / 64),
        ('SHAPE "General" D 0.4 B 0.4 AREA 0.05 I33 0.002 I22 0.001 TORSION 0.001', 0.05, 0.002),
        (
            'SHAPE "SD Section"\nSDSECTION "X" SHAPE 1 MATERIAL "C30" SHAPETYPE "Conc Rectangular" D 0.5 B 0.2 XC 1',
            0.1,
            0.2 * 0.5**3 / 12,
        ),
    ],
)
def test_sections_from_dimensions(definition, area, inertia):
    _, shape = section_of(definition)
    assert (shape.area, shape.inertia_h) == approx((area, inertia), rel=1e-5)


def test_composite_columns():
    filled, _ = section_of('SHAPE "Filled Steel Tube" D 0.4 B 0.4 TF 0.02 TW 0.02 FILLMATERIAL "C30"')
    core = 'FRAMESECTION "I" MATERIAL "S355" SHAPE "I/Wide Flange" D 0.3 B 0.3 TF 0.02 TW 0.01'
    encased, _ = section_of(
        f'SHAPE "Concrete Encasement Rectangle" D 0.6 B 0.6 ENCASEMENTMATERIAL "C30" EMBEDDEDSECTION "I"\n{core}'
    )
    for result, weight in ((filled, 0.16 * 78 - 0.36**2 * 53), (encased, 0.36 * 25 + 0.0146 * 53)):
        assert weight_kn_m(result.building, "X") == approx(weight)
        assert result.source_totals_kn["Dead"] == approx(3 * weight)


def test_an_auto_select_list_gives_its_median_with_a_warning():
    listed = "".join(f'\nFRAMESECTION "{n}" MATERIAL "S355" SHAPE "{n}"' for n in ("W14X90", "W14X120", "W14X500"))
    result, shape = section_of(f'SHAPE "Auto Select"{listed}\nAUTOSECTION "X" "W14X500" "W14X90" "W14X120"')
    assert shape.area == approx(0.02277, rel=1e-3)
    assert "auto-select" in notes(result, "warning")


def test_a_section_of_unknown_size_borrows_one_with_a_warning():
    result = imported(frame('FRAMESECTION "X" MATERIAL "S355" SHAPE "ISMB999"\nLINEASSIGN "B1" "L1" SECTION "X"'))
    assert "'X' has the size of 'Bm'" in notes(result, "warning")
    with pytest.raises(InputError, match="convert it to a user-defined"):
        section_of('SHAPE "ISMB999"')


def test_an_objects_modifiers_multiply_its_sections():
    sections = imported(frame('FRAMESECTION "Bm" I3MOD 0.5\nLINEASSIGN "B2" "L1" PROPMODI33 0.7')).building.sections
    assert (sections["Bm"].modifiers.bending_h, sections["Bm #2"].modifiers.bending_h) == (0.5, 0.35)


@pytest.mark.parametrize(
    ("mode", "choice", "area"),
    [("DESIGN", "checked", 0), ("DESIGN", "all", 4000), ("CHECK", "none", 0), ("CHECK", "checked", 4000)],
)
def test_bars_are_used_only_when_asked_for(mode, choice, area):
    bars = f'CONCRETESECTION "Col" TYPE "Column" PATTERN "C-8" DESIGNCHECK "{mode}" LONGBARAREA 0.0005'
    result = imported(frame(bars), model_bars=choice)
    assert result.building.sections["Col"].steel_mm2 == area
    assert ("laceholder" in notes(result, "warning")) == (mode == "DESIGN")


def test_self_weight_in_two_patterns_or_in_none():
    second = 'LOADPATTERN "SDL" TYPE "Super Dead" SELFWEIGHT 1\n'
    assert imported(frame(second)).building.cases["SDL"].factor == 0
    loaded = frame(second + 'AREALOAD "F1" "L1" TYPE "UNIFF" DIR "GRAV" LC "SDL" FVAL 1')
    assert "counts 2 times" in notes(imported(loaded), "warning")
    assert totals(loaded, cases={"SDL": {"self_weight": False}})["SDL"] == approx(24)
    assert "No case that stays has self-weight" in notes(imported(frame().replace("SELFWEIGHT 1", "SELFWEIGHT 0")))


def test_creep_settings_count_only_when_they_are_switched_on():
    code = 'MATERIAL "C30" TIMEDEPCONCCODE "AS36002009" BASICCREEPCOEFF 2.8 CREEPFACTOR 0.9\n'
    code += 'FRAMESECTION "Col" NOTIONALUSERVALUE 0.1\n'
    off = imported(frame(code)).building
    assert (off.materials["C30"].time, off.sections["Col"].drying_perimeter_mm) == (None, None)
    on = imported(frame(code + 'MATERIAL "C30" TIMEDEPENDENTCREEP "Yes" TIMEDEPENDENTSHRINKAGE "Yes"')).building
    time = on.materials["C30"].time
    assert (time.model, time.edition, time.basic_creep, time.creep_factor) == ("as-3600", 2009, 2.8, 0.9)
    assert on.sections["Col"].drying_perimeter_mm == 2 * 240_000 / 100


def test_nothing_is_left_out_in_silence():
    extra = 'LINKASSIGN "K1" "L1" LINKPROP "Damper"\nFANCYTHING "a" 1\nLINEASSIGN "B1" "L1" M3ISPRING 500\n'
    result = imported(frame(extra + 'LINELOAD "B1" "L1" TYPE "TEMP" LC "Live" T 20\nWIND "Live" "User"'))
    for word in ("Links", "FANCYTHING", "M3ISPRING", "type TEMP", "Wind and earthquake"):
        assert word in notes(result)
        assert word in "\n".join(result.building.notes)


@pytest.mark.parametrize(
    ("data", "filename", "message"),
    [
        (b"", "a.e2k", "empty"),
        (b"\x00\x01ETABS\x00" * 50, "tower.EDB", "File > Export"),
        (frame()[:-200], "a.e2k", "cut short"),
        (frame()[:60], "a.e2k", "cut short"),
        (re.sub(r".*(LINE|AREA)ASSIGN.*", "", frame()), "a.e2k", "no columns, beams, walls or slabs"),
        (frame().replace('"KN"', '"STONE"'), "a.e2k", "line 3: unknown force unit 'STONE'"),
        (frame().replace("D 0.6", "D wide"), "a.e2k", "line 13: D needs a number"),
        (frame('LINEASSIGN "B1" "L9" SECTION "Bm"'), "a.e2k", "does not define the storey 'L9'"),
        (frame().replace('SECTION "Bm"  C', 'SECTION "Lost" C'), "a.e2k", "FRAMESECTION 'Lost'"),
    ],
)
def test_refusals_say_what_to_do(data, filename, message):
    with pytest.raises(InputError, match=message):
        imported(data, filename=filename)


def test_a_creep_code_is_read_in_any_spelling_and_a_strange_setting_does_not_stop_the_import():
    settings = 'TIMEDEPENDENTCREEP "Yes" TIMEDEPCONCCODE "Eurocode 2-2004" CEMENTTYPE "Odd" CREEPFACTOR 0.9'
    result = imported(frame(f'MATERIAL "C30" {settings}'))
    time = result.building.materials["C30"].time
    assert time.model_dump(exclude_unset=True) == {"model": "en-1992-2004", "creep_factor": 0.9}
    assert "C30: cement ODD" in notes(result, "warning")
