"""Regular buildings for the hand checks. Each function returns a fresh building file that a test may spoil."""

from string import ascii_uppercase

from truelevel.building import parse_building
from truelevel.design.hand_checks import check_model


def frame(storeys=6, bays=(3, 3), spans=(6, 5), column=550, beam=(350, 550), action="two-way", coefficient=0.06):
    """A concrete moment frame with dead, live and seismic load."""
    weight_of_a_joint = 11.5 * bays[0] * spans[0] * bays[1] * spans[1] / ((bays[0] + 1) * (bays[1] + 1))
    everywhere = [1, storeys]
    return {
        "format": 1,
        "storeys": [{"count": storeys, "height_m": 3}],
        "grid": {
            "x_m": {ascii_uppercase[i]: i * spans[0] for i in range(bays[0] + 1)},
            "y_m": {str(i + 1): i * spans[1] for i in range(bays[1] + 1)},
        },
        "materials": {"C30": {"kind": "concrete", "fc_mpa": 30, "e_mpa": 28_000}},
        "sections": {
            "column": {"shape": "rectangle", "material": "C30", "b_mm": column, "h_mm": column},
            "beam": {"shape": "rectangle", "material": "C30", "b_mm": beam[0], "h_mm": beam[1]},
        },
        "columns": [{"at": "all", "storeys": everywhere, "section": "column"}],
        "beams": [{"spans": "all", "storeys": everywhere, "section": "beam"}],
        "slabs": [{"bays": "all", "storeys": everywhere, "thickness_mm": 150, "material": "C30", "action": action}],
        "cases": {
            "dead": {"kind": "dead", "self_weight": True},
            "live": {"kind": "live", "factor": 0.3},
            "quake": {"kind": "seismic"},
        },
        "loads": [
            {"case": "dead", "storeys": everywhere, "area_kn_m2": 2.5},
            {"case": "live", "storeys": everywhere, "area_kn_m2": 3},
            *(
                {
                    "case": "quake",
                    "storeys": [k, k],
                    "at": "all",
                    "x_kn": coefficient * weight_of_a_joint * 2 * k / (storeys + 1),
                }
                for k in range(1, storeys + 1)
            ),
        ],
    }


REGULAR_FRAMES = {
    "five storeys, as the source's school": lambda: frame(5, (4, 3), (6, 6), 450, (350, 550), "one-way-y", 0.05),
    "six storeys, two-way": frame,
    "six storeys, two bays": lambda: frame(6, (2, 3), (5, 4), 500, (350, 550), "one-way-x", 0.1),
    "ten storeys": lambda: frame(10, (4, 4), (5, 5), 600, (350, 600), "two-way", 0.05),
    "fifteen storeys": lambda: frame(15, (3, 3), (6, 6), 800, (400, 700), "one-way-y", 0.04),
}


def cantilever_walls(storeys=8):
    """Two plane walls along X take the earthquake; the columns and shallow beams carry the floors."""
    building = frame(storeys, (3, 2), (6, 5), 450, (300, 450), coefficient=0.05)
    walls = [["B1", "C1"], ["B3", "C3"]]
    building["walls"] = [{"spans": walls, "storeys": [1, storeys], "thickness_mm": 350, "material": "C30"}]
    building["columns"].append({"at": ["B1", "C1", "B3", "C3"], "storeys": [1, storeys], "omit": True})
    building["beams"].append({"spans": walls, "storeys": [1, storeys], "omit": True})
    return building


def coupled_walls(storeys=10, beam_depth=900):
    """One pair of walls, 3 m long and 1.5 m apart, in the plane of the load."""
    everywhere = [1, storeys]
    return {
        "format": 1,
        "storeys": [{"count": storeys, "height_m": 3}],
        "grid": {"x_m": {"A": 0, "B": 3, "C": 4.5, "D": 7.5}, "y_m": {"1": 0}},
        "materials": {"C30": {"kind": "concrete", "fc_mpa": 30}},
        "sections": {"link": {"shape": "rectangle", "material": "C30", "b_mm": 300, "h_mm": beam_depth}},
        "walls": [
            {"spans": [["A1", "B1"], ["C1", "D1"]], "storeys": everywhere, "thickness_mm": 300, "material": "C30"}
        ],
        "beams": [{"spans": [["B1", "C1"]], "storeys": everywhere, "section": "link"}],
        "cases": {"wind": {"kind": "wind"}},
        "loads": [
            {"case": "wind", "storeys": [k, k], "at": ["A1", "D1"], "x_kn": 5 * k} for k in range(1, storeys + 1)
        ],
        "analysis": {"plane": "xz", "mesh_m": 0.75},
    }


def on_a_mat(thickness=900, subgrade=40_000):
    """The six-storey frame on a mat that reaches 1.5 m past its columns."""
    building = frame(6, (4, 3), (6, 6))
    outline = [[-1.5, -1.5], [25.5, -1.5], [25.5, 19.5], [-1.5, 19.5]]
    mat = {"outline": outline, "storeys": [0, 0], "thickness_mm": thickness, "material": "C30", "action": "plate"}
    building["slabs"].append(mat)
    building["supports"] = [{"outline": outline, "springs": {"z": subgrade}, "holds": ["x", "y", "rz"]}]
    return building


def checked(building):
    return check_model(parse_building(building))


def flagged(checks):
    """The checks that have a row out of line."""
    return {row.check for row in checks.rows if row.out_of_line}
