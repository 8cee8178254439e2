"""First sizes: sensible in themselves, and able to pass the checks of the model that they start."""

import pytest
from tests.hand_checks.buildings import checked, frame

from truelevel.design.hand_checks import SizingBrief, first_sizes


@pytest.mark.parametrize("storeys", [1, 2, 5, 7, 13, 40, 100])
def test_columns_cover_every_storey_and_never_grow_upward(storeys):
    columns = first_sizes(SizingBrief(storeys=storeys)).columns
    assert [k for size in columns for k in range(size.storeys[0], size.storeys[1] + 1)] == list(range(1, storeys + 1))
    sides = [size.side_mm for size in columns]
    assert sides == sorted(set(sides), reverse=True)


def test_an_office_by_hand():
    """A slab of 6000/28 is 220 thick, so Pu = 12 × 36 × (1.2 × (5.5 + 2.5 + 3.5) + 1.6 × 2.5) = 7690 kN: 801 square."""
    sizes = first_sizes(SizingBrief(storeys=12, walls=2))
    assert (sizes.slab_mm, sizes.columns[0].side_mm) == (220, 850)
    assert sizes.wall_thickness_mm == 250  # 3200/15, rounded up
    assert sizes.label.startswith("Preliminary")


def test_short_walls_are_said_to_be_short():
    assert any("inertia" in note for note in first_sizes(SizingBrief(storeys=30, walls=2, wall_length_m=4)).notes)
    assert first_sizes(SizingBrief(storeys=30)).wall_thickness_mm is None


def test_a_model_with_the_proposed_sizes_passes_the_size_checks():
    sizes = first_sizes(SizingBrief(storeys=8, storey_height_m=3, span_y_m=5, fc_mpa=30, seismic_coefficient=0.06))
    checks = checked(frame(8, column=sizes.columns[0].side_mm, beam=(sizes.beam_b_mm, sizes.beam_h_mm)))
    ratios = [row.ratio for row in checks.rows if row.check in ("H12", "H13", "H14") and row.ratio]
    assert 0.8 < max(ratios) < 1.1
