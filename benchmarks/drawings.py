"""What each drawing of a large building costs the server, the line and the browser.

    python -m benchmarks.drawings [BUILDING.json]

Times are CPU times, and the least of three. The server's include the JSON. The browser's are those of the page's own
thread in headless Chromium, and leave out the graphics card's work.
"""

import gzip
import json
import shutil
import sys
import time
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

from truelevel.building import parse_building
from truelevel.methods import analyse, building_layout
from truelevel.paths import data_dir
from truelevel.results import Analysis
from truelevel.web.charts import View, all_charts
from truelevel.web.charts.response import figure_document
from truelevel.web.pages.libraries import plotly_script
from truelevel.web.summary import drawn_summary

TOWER = Path(__file__).parent / "solver" / "buildings" / "tower-100.json"
DRAWINGS = [
    ("model-plan", {}),
    ("model-elevation", {"line": ["auto"]}),
    ("model-3d", {}),
    ("model-3d", {"isolate": ["2"]}),
    ("plan", {}),
    ("deformed-shape", {}),
    ("deformed-shape", {"isolate": ["2"]}),
]
PAGE = (
    """<link rel="stylesheet" href="/css/charts.css"><section class="chart" style="--chart-height: 600px"></section>"""
)
DRAW = """async (text) => {
    const { ChartCard } = await import("/js/chart-card.js");
    const old = document.querySelector(".js-plotly-plot");
    if (old) Plotly.purge(old);
    const card = new ChartCard(document.querySelector(".chart"), async () => JSON.parse(text));
    await card.load();
    if (!card.message.hidden) throw new Error(card.message.textContent);
}"""


def least_ms(work, clock=time.process_time):
    times = []
    for _ in range(3):
        started = clock()
        work()
        times.append(1000 * (clock() - started))
    return min(times)


def open_page(playwright):
    """A page with the real scripts, and its clock. Every request is answered from the disk."""
    found = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    browser = playwright.chromium.launch(executable_path=found, args=["--enable-unsafe-swiftshader"])
    page, static, home = browser.new_page(), data_dir("frontend") / "static", "http://localhost/"
    page.route("**/*", lambda route: route.fulfill(path=static / route.request.url.removeprefix(home)))
    page.route(home, lambda route: route.fulfill(body=PAGE, content_type="text/html"))
    page.goto(home)
    page.add_script_tag(content=plotly_script().decode())
    devtools = page.context.new_cdp_session(page)
    devtools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def clock():
        return next(
            m["value"] for m in devtools.send("Performance.getMetrics")["metrics"] if m["name"] == "TaskDuration"
        )

    return page, clock


def main(path=TOWER):
    building = parse_building(Path(path).read_bytes())
    laying_out_ms = least_ms(partial(building_layout, building))
    analysis = analyse(building, "staged")
    print(f"{Path(path).stem}: laying the building out, which each edit needs anyway, takes {laying_out_ms:.0f} ms")

    summary_ms = least_ms(lambda: drawn_summary(building, Analysis(analysis.arrays)))
    share = summary_ms / least_ms(partial(analyse, building, "staged"))
    print(f"Making its summary ready takes a worker {summary_ms:.0f} ms, {share:.2f} of the staged analysis")

    def draw(name, query):
        view = View(query, analysis=lambda: analysis, building=lambda: building)
        return json.dumps(figure_document(all_charts()[name].draw(view), view), separators=(",", ":"))

    with sync_playwright() as playwright:
        page, clock = open_page(playwright)
        for name, query in DRAWINGS:
            text, server_ms = draw(name, query), least_ms(partial(draw, name, query))
            print(
                f"{' '.join([name, *query]):24} {len(json.loads(text)['data']):3} traces"
                f" {len(gzip.compress(text.encode(), 1)) / 1000:5.0f} kB sent"
                f"   server {server_ms:4.0f} ms, {server_ms / laying_out_ms:.2f} of laying out"
                f"   browser {least_ms(partial(page.evaluate, DRAW, text), clock):4.0f} ms"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
