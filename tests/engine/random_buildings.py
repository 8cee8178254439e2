"""Seeded random buildings."""

import numpy as np
from tests.engine.builders import beams, building, columns, load, rectangle, slabs, walls

SEEDS = range(4)
ALL = (1, 4)


def random_building(seed):
    """Walls, a plate, a planted column, a brace over two storeys, a late one and a prop, in a random programme."""
    random = np.random.default_rng(seed)
    x, y = (np.round(np.r_[0, np.cumsum(random.uniform(3, 6, 2))], 2).tolist() for _ in "xy")
    door = {"from_m": 0.8, "width_m": 1, "height_m": 2}
    return building(
        x,
        y,
        heights=np.round(random.uniform(3, 4, 4), 1).tolist(),
        points={"P": {"x_m": x[1] + 1.3, "y_m": 0}},
        sections={"column": rectangle(400, 550, steel_mm2=4000)},
        columns=[
            columns(storeys=ALL, angle_deg=float(random.uniform(0, 90))),
            columns("P", (2, 4)),
            columns("P", 1, "bar", removed={"day": float(random.integers(60, 90))}, release_end=["pinned"]),
        ],
        beams=[beams(storeys=ALL, end_zones_m=[0.2, 0.3]), beams("A3-B3", ALL, release_end=["pinned"])],
        braces=[
            beams("C1-C2", 2, "bar", rise=2),
            beams("A1-B1", 4, "bar", kind="outrigger", joins={"days_after_topping_out": 9}),
        ],
        walls=[walls("B2-B3", ALL, openings=[door], steel_percent=1), walls("B2-C3", (1, 2))],
        slabs=[slabs(ALL), slabs(2, action="plate", diaphragm=bool(seed % 2)), slabs(3, action="one-way-y")],
        supports=[{"at": ["A1"], "holds": ["x", "y", "rz"], "springs": {"z": 3e5, "rx": 1e4, "ry": 1e4}}],
        cases={
            "load": {"self_weight": True},
            "site": {"removed": {"days_after_floor": 9}},
            "late": {"factor": 0.4, "applied": {"day": 100}},
        },
        loads=[
            load(ALL, "site", area_kn_m2=2),
            load(ALL, "late", spans="A1-C1", line_kn_m=3, line_end_kn_m=9),
            load(4, "late", at="C3", down_kn=50, x_kn=20, y_kn=-8, mz_knm=11),
        ],
        schedule={"core_lead_storeys": int(random.integers(0, 3)), "floor_lag_days": float(random.integers(0, 4))},
        analysis={"mesh_m": 2},
    )
