"""The programme of construction as a bar chart."""

from typing import Any

import numpy as np

from truelevel.building.programme import Programme
from truelevel.results.table import stack
from truelevel.web.charts import DAY, STOREY, Plot, View, chart, numbers

_MOST_CASES = 8


@chart("programme", "Programme", source="building", reveals_model=True)
def programme(view: View) -> Plot:
    """When each storey is cast and joins, when late members join or leave, and when each load case arrives."""
    building, members = view.building, view.layout.members
    days = Programme(building)
    storeys = np.arange(1, building.storey_count + 1)
    note = "A bar runs from casting to joining the structure. " + (
        f"Day 0 is {days.start_date}." if days.start_date else ""
    )
    plot = Plot("Programme", DAY, STOREY, note, layout={"barmode": "overlay", "bargap": 0.15})
    blocks: list[list[Any]] = []

    pours = {"Floors": (days.floor_cast, "#35566b")}
    if not np.array_equal(days.columns_cast, days.floor_cast):
        pours["Columns"] = (days.columns_cast, "#6fb1c4")
    if not np.array_equal(days.core_cast, days.columns_cast):
        pours["Core"] = (days.core_cast, "#d9a441")
    for name, (cast, colour) in pours.items():
        start, end = cast[1:], days.joins(cast)[1:]
        text = [f"Cast on {days.describe(a)}<br>Joins on {days.describe(b)}" for a, b in zip(start, end, strict=True)]
        hover = "<b>%{fullData.name}, storey %{y}</b><br>%{text}<extra></extra>"
        look: dict[str, Any] = {
            "marker": {"color": colour},
            "text": text,
            "textposition": "none",
            "hovertemplate": hover,
        }
        plot.bars(end - start, storeys, name=name if len(pours) > 1 else "Storeys", base=numbers(start), **look)
        blocks.append([name, storeys, start, end])

    for n, (name, case) in enumerate(building.cases.items()):
        spans = [load.storeys for load in building.loads if load.case == name]
        loaded = [k for k in storeys.tolist() if case.self_weight or any(a <= k <= b for a, b in spans)]
        applied, removed = (
            np.array([days.day(when, days.floor_joins[k], ()) if when else np.nan for k in loaded])
            for when in (case.applied, case.removed)
        )
        blocks.append([name, np.array(loaded, dtype=int), applied, removed])
        if loaded and n < _MOST_CASES and (case.removed or not np.array_equal(applied, days.floor_joins[loaded])):
            plot.line(applied, loaded, name=name, style=n + 1)
            if case.removed:
                plot.line(removed, loaded, name=f"{name}, removed", style=n + 1, line={"width": 1})

    late = members.joins_day > days.floor_joins[members.storey] + 1e-6
    for name, chosen, when, symbol in (
        ("Joins late", late, members.joins_day, 2),
        ("Removed", np.isfinite(members.removed_day), members.removed_day, 4),
    ):
        if chosen.any():
            events = np.unique(np.column_stack([when[chosen], members.storey[chosen]]), axis=0)
            plot.points(events[:, 0], events[:, 1], name=name, style=0, symbol=symbol)
            blocks.append([name, events[:, 1].astype(int), events[:, 0], np.nan])
    plot.mark("Topping out", x=days.topping_out)
    plot.table = stack(("what", "storey", "from_day", "to_day"), blocks)
    return plot
