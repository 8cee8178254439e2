"""From movements to decisions: limits, compensation, surveys and uncertainty.

analysis = truelevel.analyse(building)
verdict = check_limits(building, analysis)
plan = plan_compensation(building, analysis)
"""

from truelevel.design.decisions.calibration import Calibration, calibrate
from truelevel.design.decisions.checks import LimitCheck, Verdict, check_limits
from truelevel.design.decisions.compensation import CompensationPlan, plan_compensation
from truelevel.design.decisions.movements import lean, storey_heights
from truelevel.design.decisions.surveys import compare_readings
from truelevel.design.decisions.uncertainty import Uncertainty, sample_uncertainty

__all__ = [
    "Calibration",
    "CompensationPlan",
    "LimitCheck",
    "Uncertainty",
    "Verdict",
    "calibrate",
    "check_limits",
    "compare_readings",
    "lean",
    "plan_compensation",
    "sample_uncertainty",
    "storey_heights",
]
