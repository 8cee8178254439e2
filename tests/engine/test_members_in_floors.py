"""Members that rigid floors tie together, against statics and closed forms."""

import pytest
from pytest import approx
from tests.engine.builders import EI_BAR, PINNED, SLENDER, Results, beams, building, columns, load, slabs


@pytest.mark.parametrize(
    ("diaphragms", "shares"), [((True, True), (0.5, 0.5)), (("east", "west"), (1, 0)), (("one", "one"), (0.5, 0.5))]
)
def test_slabs_move_as_one_body_or_as_several(verify, diaphragms, shares):
    verify.case(
        "One rigid diaphragm or several", "Closed form: equal cantilevers in a diaphragm share its load equally."
    )
    gap = diaphragms[0] is not True
    document = building(
        x=(0, 4, 8, 12),
        y=(0, 4),
        columns=[columns(section="bar")],
        slabs=[
            slabs(bays=[["A1", "B2" if gap else "C2"]], diaphragm=diaphragms[0]),
            slabs(bays=["C1"], diaphragm=diaphragms[1]),
        ],
        loads=[load(at="A1 A2", x_kn=20)],
        analysis=SLENDER,
    )
    found, whole = Results(document), 1e3 * 10 * 27 / (3 * EI_BAR / 4)
    verify(
        f"Sway of each slab, {'named ' + ' and '.join(diaphragms) if gap else 'touching'}, mm",
        [found.moved(point, quantity="sway_x_mm") for point in ("B1", "D2")],
        [whole * n for n in shares],
        abs=1e-9,
    )


def test_a_floor_with_no_diaphragm_passes_nothing_on():
    document = building(
        x=(0, 4), y=(0, 4), columns=[columns()], slabs=[slabs(diaphragm=False)], loads=[load(at="A1", x_kn=20)]
    )
    assert Results(document).moved("B1", quantity="sway_x_mm") == 0


def test_a_support_on_a_rigid_floor_takes_its_sideways_load():
    document = building(
        x=(0, 4),
        y=(0, 4),
        columns=[columns()],
        slabs=[slabs()],
        supports=[{"level": 1, "at": ["B1", "B2"], "holds": ["x"]}],
        loads=[load(at="A1", x_kn=20)],
    )
    found = Results(document)
    assert found.result.reactions[0, found.layout.support_xyz_m[:, 2] == 3, 0] == approx([-20, 0], abs=1e-4)


@pytest.mark.parametrize(("kind", "chord"), [("outrigger", 80), ("brace", 0)])
def test_an_outrigger_frees_its_chords_from_the_rigid_floor(verify, kind, chord):
    verify.case(
        "Chord of an outrigger under a rigid floor",
        "Statics: a 3-4-5 bracket that carries 60 kN has 100 kN in its diagonal and 80 kN in its chord. With a "
        "plain brace, the rigid floor takes the chord's force.",
    )
    document = building(
        x=(0, 4, 8),
        y=(0, 4),
        walls=[
            {
                "spans": [["B1", "C1"], ["B2", "C2"], ["C1", "C2"]],
                "storeys": [1, 1],
                "thickness_mm": 300,
                "material": "concrete",
            }
        ],
        beams=[beams("A1-B1", section="bar", **PINNED), beams("A1-C2", section="bar", **PINNED)],
        braces=[beams("B1-A1", section="bar", kind=kind, **PINNED)],
        slabs=[slabs()],
        loads=[load(at="A1", down_kn=60)],
    )
    found = Results(document)
    verify(f"Kind `{kind}`: diagonal, kN", found.force("B1-A1", kind="brace"), 100, rel=1e-3)
    verify(f"Kind `{kind}`: chord, kN", -found.force("A1-B1"), chord, abs=0.1)
