"""How slabs load their supports, against areas and moments worked by hand."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx
from tests.engine.builders import PINNED, Results, beams, building, columns, load, slabs, walls


def floor(slab, x=(0, 6), y=(0, 4), spans="all", at="all", loads=None, **keys):
    members = {"beams": [beams(spans, **PINNED)]} if spans else {}
    document = building(
        x, y, columns=[columns(at)], slabs=[slab], loads=loads or [load(area_kn_m2=1)], **members, **keys
    )
    return Results(document)


def test_two_way_slab_gives_triangles_and_trapezoids():
    found = floor(slabs())
    assert (found.carried("A1-A2"), found.carried("A1-B1")) == approx((4, 8))
    assert found.force("A1-A2", "m_mid_knm") == approx(2 * 16 / 12)
    assert found.force("A1-B1", "m_mid_knm") == approx(2 * (3 * 36 - 4 * 4) / 24)


@pytest.mark.parametrize(
    ("keys", "short", "long"),
    [
        ({"action": "one-way-x"}, 12, 0),
        ({"action": "one-way-y"}, 0, 12),
        ({"action": "one-way-x", "span_angle_deg": 90}, 0, 12),
    ],
)
def test_one_way_slab_gives_strips(keys, short, long):
    found = floor(slabs(**keys))
    assert (found.carried("A1-A2"), found.carried("A1-B1")) == approx((short, long), abs=1e-9)


def test_one_way_slab_takes_a_patch_by_the_lever_rule():
    found = floor(slabs(action="one-way-x"), loads=[load(area_kn_m2=3, outline=[[0, 1], [2, 1], [2, 3], [0, 3]])])
    assert (found.carried("A1-A2"), found.carried("B1-B2")) == approx((10, 2))


def test_triangular_slab_divides_at_its_incentre():
    """A 3-4-5 triangle has an inradius of 1, so each side takes half its length."""
    found = floor(slabs(outline=["A1", "B1", "A2"]), x=(0, 4), y=(0, 3), spans="A1-B1 A1-A2 B1-A2", at="A1 B1 A2")
    assert [found.carried(name) for name in ("A1-B1", "A1-A2", "B1-A2")] == approx([2, 1.5, 2.5])


def test_an_opening_takes_its_load_from_the_nearest_beam():
    found = floor(slabs(openings=[[[2.5, 0.5], [3.5, 0.5], [3.5, 1.5], [2.5, 1.5]]]))
    assert [found.carried(name) for name in ("A1-B1", "A2-B2", "A1-A2")] == approx([7, 8, 4])


def test_an_overhang_goes_to_the_edge_beam():
    found = floor(slabs(outline=[[0, -1.5], [6, -1.5], [6, 4], [0, 4]]))
    assert found.carried("A1-B1") == approx(8 + 9)


def test_slab_without_beams_loads_each_column_with_its_nearest_area():
    found = floor(slabs(), x=(0, 6, 14), y=(0, 4, 10), spans=None)
    assert [found.force(point) for point in ("A1", "B1", "B2", "C3")] == approx([6, 14, 35, 12])


def test_walls_take_their_share():
    found = floor(slabs(action="one-way-x"), spans="B1-B2", at="B1 B2", walls=[walls("A1-A2")])
    assert found.force("A1-A2", kind="pier") == approx(12)


def test_a_secondary_beam_divides_a_bay():
    points = {"P": {"x_m": 4, "y_m": 0}, "Q": {"x_m": 4, "y_m": 4}}
    found = floor(slabs(), x=(0, 8), spans="A1-B1 A2-B2 A1-A2 B1-B2 P-Q", points=points)
    assert (found.carried("P-Q"), found.carried("A1-B1")) == approx((8, 8 + 4))


def test_a_setback_is_loaded_only_where_there_is_a_slab():
    document = building(
        (0, 6, 12),
        (0, 4),
        heights=(3, 3),
        columns=[columns(storeys=(1, 2)), {"at": ["C1", "C2"], "storeys": [2, 2], "omit": True}],
        slabs=[slabs((1, 2)), {"bays": ["B1"], "storeys": [2, 2], "omit": True}],
        loads=[load((1, 2), area_kn_m2=1)],
    )
    found = Results(document)
    assert (found.reaction, found.force("B1"), found.force("C1")) == approx((72, 18, 6))


@pytest.mark.parametrize("action", ["two-way", "one-way-x", "plate"])
@pytest.mark.parametrize("seed", range(6))
def test_any_outline_keeps_its_whole_load(seed, action):
    """Star-shaped floors with a hole, on skew beams. A plate also keeps the load's centroid."""
    random = np.random.default_rng(seed)
    angles = (np.arange(9) + random.uniform(-0.3, 0.3, 9)) * 2 * math.pi / 9
    corners = np.round(random.uniform(4, 9, 9)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]), 3)
    hole = [[0.3, 0.2], [1.7, 0.5], [0.9, 1.6]]
    names = [f"P{n}" for n in range(9)]
    spans = " ".join(f"{names[a]}-{names[b]}" for a, b in ((0, 1), (1, 2), (2, 3), (4, 5), (6, 7), (0, 4), (2, 7)))
    found = floor(
        slabs(outline=names, openings=[hole], action=action),
        spans=spans,
        at=" ".join(names),
        points={name: {"x_m": x, "y_m": y} for name, (x, y) in zip(names, corners.tolist(), strict=True)},
    )
    polygon = shapely.Polygon(corners, [hole])
    assert found.reaction == approx(polygon.area, rel=1e-9)
    if action == "plate":
        reactions = found.result.reactions[0]
        moment = (np.cross(found.layout.support_xyz_m, reactions[:, :3]) + reactions[:, 3:]).sum(axis=0)
        assert [-moment[1] / polygon.area, moment[0] / polygon.area] == approx(polygon.centroid.coords[0], abs=1e-3)
