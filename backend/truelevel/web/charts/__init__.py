"""What every chart is made with. The charts themselves are in `truelevel.web.figures`."""

from truelevel.web.charts.plot import DAY, STOREY, Axis, Plot, numbers, plain
from truelevel.web.charts.registry import Chart, all_charts, chart
from truelevel.web.charts.response import chart_response
from truelevel.web.charts.view import View, method_title

__all__ = [
    "DAY",
    "STOREY",
    "Axis",
    "Chart",
    "Plot",
    "View",
    "all_charts",
    "chart",
    "chart_response",
    "method_title",
    "numbers",
    "plain",
]
