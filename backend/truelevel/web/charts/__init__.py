"""What every chart is made with. The charts themselves are in `truelevel.web.figures`."""

from truelevel.web.charts.axis import DAY, STOREY, Axis
from truelevel.web.charts.house_style import ALERT
from truelevel.web.charts.plot import Plot
from truelevel.web.charts.registry import Chart, all_charts, chart
from truelevel.web.charts.response import chart_response
from truelevel.web.charts.values import numbers, plain
from truelevel.web.charts.view import View, method_title

__all__ = [
    "ALERT",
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
