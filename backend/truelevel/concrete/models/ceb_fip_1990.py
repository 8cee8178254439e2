"""CEB-FIP Model Code 1990, section 2.1.6."""

import math

from truelevel.arrays import Floats
from truelevel.concrete.models.base import MICRO
from truelevel.concrete.models.european import EuropeanModel


class CebFip1990(EuropeanModel):
    """It has no autogenous shrinkage, so it covers high-strength concrete poorly."""

    title = "CEB-FIP 1990"
    fck_range = (12, 80)

    def notional_creep(self, loaded_at: Floats) -> Floats:
        """φ0 = φRH β(fcm) β(t0)."""
        phi_rh = 1 + (1 - self.humidity / 100) / (0.46 * math.cbrt(self.size / 100))
        return phi_rh * 5.3 / math.sqrt(self.fcm / 10) / (0.1 + self.adjusted_age(loaded_at) ** 0.2)

    def creep_coefficient(self, duration: Floats, loaded_at: Floats) -> Floats:
        """φ = φ0 [D/(βH + D)]^0.3."""
        beta_h = min(1500, 1.5 * self.size * (1 + (0.012 * self.humidity) ** 18) + 250)
        return self.notional_creep(loaded_at) * (duration / (beta_h + duration)) ** 0.3

    def shrinkage(self, age: Floats) -> Floats:
        """εcs = εs(fcm) βRH βs. From 99% humidity the concrete swells."""
        # Far above the model's range of strength the straight line would cross zero.
        notional = max(0.0, 160 + self.by_cement(4, 5, 8) * (90 - self.fcm)) * MICRO
        beta_rh = 1.55 * (1 - (self.humidity / 100) ** 3) if self.humidity < 99 else -0.25
        return notional * beta_rh * self.drying_progress(age)
