"""Put a run's summary and charts, with the code that draws them, into one HTML file."""

import base64
import gzip
import json
import re
from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from truelevel.building import Building
from truelevel.building.reader import rewording_for
from truelevel.errors import InputError
from truelevel.files.draft import import_warnings
from truelevel.paths import data_dir
from truelevel.results import Analysis, to_csv
from truelevel.units import System, converted
from truelevel.web.charts import Chart, View, all_charts
from truelevel.web.charts.response import figure_document, table_document
from truelevel.web.pages.libraries import plotly_script
from truelevel.web.summary import summary_parts
from truelevel.web.templating import render_text

MOST_VARIANTS = 120
"""Of one chart, such as one for each column. Where there are more, they are evenly chosen, and the chart says so."""
_MODULES = ("dom", "table", "controls", "chart-outlines", "chart-card", "offline")
_STYLES = ("base", "components", "charts")


def offline_page(analysis: Analysis, building: Building, units: System, context: Mapping[str, Any]) -> str:
    """Return the file. Charts that show the model's inputs are left out, and its notes need the right to download."""
    static = data_dir("frontend") / "static"
    offered = (chart for chart in all_charts().values() if chart.offline and not chart.reveals_model)
    charts = [found for chart in offered if (found := _variants(chart, analysis, building, units))]
    styles = "".join((static / "css" / f"{name}.css").read_text(encoding="utf-8") for name in _STYLES)
    font = base64.b64encode((static / "vendor/inter/inter-latin-wght-normal.woff2").read_bytes()).decode()
    styles = re.sub(r"url\([^)]*latin-wght[^)]*\)", f"url(data:font/woff2;base64,{font})", styles)
    # One script stands for the modules, since a page on disk cannot import others.
    script = "".join((static / "js" / f"{name}.js").read_text(encoding="utf-8") for name in _MODULES)
    parts = {
        "offline": True,
        "units": units,
        "rewording": rewording_for(building.model_copy(update={"units": units})),
        "analysis": analysis,
        "building": building,
        **summary_parts(building, analysis, context["prediction"].verdict),
        "import_warnings": import_warnings(building.notes) if context["rights"].download else [],
        "charts": charts,
        "data": base64.b64encode(gzip.compress(json.dumps(charts, separators=(",", ":")).encode(), 3)).decode(),
        "styles": Markup(re.sub(r"@font-face[^}]*url\(\.\.[^}]*}", "", styles)),
        "plotly": Markup(re.sub(r"(?i)<(?=/?script|!--)", r"\\x3C", plotly_script().decode())),
        "script": Markup(re.sub(r"(?m)^import [^;]*;", "", script)),
    }
    return render_text("results/offline.html", {**context, **parts})


def _variants(chart: Chart, analysis: Analysis, building: Building, units: System) -> dict[str, Any] | None:
    """Draw a chart as it opens, and for the options of its `offline_each`. None if it has nothing to show."""

    def draw(query: dict[str, list[str]]) -> dict[str, Any] | None:
        view = View(query, units=units, analysis=lambda: analysis, building=lambda: building)
        try:
            plot = chart.draw(view)
        except InputError:
            return None
        if "scene" not in plot.layout:
            plot.hint = ""  # A click does less here than on the pages.
        table = table_document(plot, units)
        table["rows"] = [list(row.values()) for row in table["rows"]]
        return {"figure": figure_document(plot, view), "table": table, "csv": to_csv(converted(plot.rows(), units))}

    if (first := draw({})) is None:
        return None
    found: dict[str, Any] = {"name": chart.name, "title": chart.title, "control": None, "variants": {"": first}}
    if control := next((each for each in first["figure"]["controls"] if each["name"] == chart.offline_each), None):
        value = control["value"][0] if isinstance(control["value"], list) else control["value"]
        labels = dict(control["options"])
        step = -(-len(labels) // MOST_VARIANTS)
        drawn = {
            option: first if option == value else draw({control["name"]: [option]})
            for n, option in enumerate(labels)
            if option == value or n % step == 0
        }
        found["variants"] = {option: variant for option, variant in drawn.items() if variant}
        label = control["label"] + (f" ({len(drawn)} of {len(labels)} are in this file)" if step > 1 else "")
        options = [(option, labels[option]) for option in found["variants"]]
        found["control"] = control | {"type": "select", "label": label, "value": value, "options": options}
    for variant in found["variants"].values():
        # The plan's ring could not follow the reader's choice.
        figure = variant["figure"]
        traces = [trace for trace in figure["data"] if not trace.get("meta", {}).get("marks_choice")]
        figure |= {"controls": [], "data": traces}
    return found
