"""Small buildings that have something for every chart."""

from truelevel.building import building_dict
from truelevel.design.new_building import BuildingBrief, new_building


def tower(*, locked_after_days=10):
    """Six storeys round a core, with a door, a late outrigger, shoring and a sideways load."""
    building = building_dict(new_building(BuildingBrief(name="Test tower", storeys=6, bays_x=3, bays_y=3)))
    building["materials"]["Steel"] = {"kind": "steel"}
    building["sections"]["Diagonal"] = {"shape": "box", "material": "Steel", "b_mm": 300, "h_mm": 300, "t_mm": 20}
    joins = {"days_after_topping_out": locked_after_days}
    building["braces"] = [
        {"storeys": [4, 4], "spans": [["A2", "B2"]], "section": "Diagonal", "kind": "outrigger", "joins": joins}
    ]
    door = {"from_m": 2.5, "width_m": 2, "height_m": 2.2}
    building["walls"].append(building["walls"][0] | {"spans": [["B2", "C2"]], "openings": [door]})
    building["loads"].append({"case": "Finishes", "storeys": [6, 6], "at": ["A1"], "x_kn": 400})
    building["schedule"]["shoring"] = {"shored_levels": 2}
    building["analysis"] = {"mesh_m": 4}
    building["report_days"] = [60, 1000]
    return building


def lone_column(point="A", storeys=4):
    """Under 1,000 kN a floor and no self-weight. One floor's load shortens one storey by PL/EA = 0.4 mm."""
    return {
        "format": 1,
        "name": "Lone column",
        "storeys": [{"count": storeys, "height_m": 3}],
        "grid": {"x_m": {point: 0}, "y_m": {"1": 0}},
        "materials": {"C": {"kind": "concrete", "fc_mpa": 40, "e_mpa": 30000}},
        "sections": {"S": {"shape": "rectangle", "material": "C", "b_mm": 500, "h_mm": 500}},
        "columns": [{"storeys": [1, storeys], "at": "all", "section": "S"}],
        "cases": {"dead": {}},
        "loads": [{"case": "dead", "storeys": [1, storeys], "at": "all", "down_kn": 1000}],
    }
