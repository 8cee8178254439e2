"""EN 1992-1-1:2004, sections 3.1.2 to 3.1.4 and Annex B."""

import math
from collections.abc import Iterator

import numpy as np

from truelevel.arrays import Floats
from truelevel.concrete.models.base import MICRO
from truelevel.concrete.models.european import EuropeanModel


class En1992Of2004(EuropeanModel):
    """The instantaneous strain uses the secant modulus Ecm(t0), and creep uses the tangent modulus 1.05 Ecm."""

    title = "EN 1992:2004"
    fck_range = (12, 90)

    def modulus_28(self) -> float:
        """Ecm = 22000 (fcm/10)^0.3: Table 3.1."""
        return 22000 * self.alpha_e * math.pow(self.fcm / 10, 0.3)

    def tangent_modulus(self) -> float:
        return 1.05 * self.modulus_28()

    def modulus(self, age: Floats) -> Floats:
        """Equation (3.5)."""
        return self.modulus_28() * self.strength_ratio(age) ** 0.3

    def creep_coefficient(self, duration: Floats, loaded_at: Floats) -> Floats:
        """Equations (B.1) to (B.8)."""
        n = min(1, 35 / self.fcm)
        phi_rh = math.pow(n, 0.2) * (1 + math.pow(n, 0.7) * (1 - self.humidity / 100) / (0.1 * math.cbrt(self.size)))
        notional = phi_rh * 16.8 / math.sqrt(self.fcm) / (0.1 + self.adjusted_age(loaded_at) ** 0.2)
        beta_h = min(1.5 * self.size * (1 + (0.012 * self.humidity) ** 18) + 250 * math.sqrt(n), 1500 * math.sqrt(n))
        return notional * (duration / (beta_h + duration)) ** 0.3

    def basic_shrinkage(self, age: Floats) -> Floats:
        """Autogenous shrinkage: equations (3.11) to (3.13). It uses fck, not fcm."""
        strain: Floats = 2.5 * max(0, self.fc - 10) * MICRO * (1 - np.exp(-0.2 * np.sqrt(age)))
        return strain

    def nominal_drying_shrinkage(self) -> float:
        """εcd,0: equations (B.11) and (B.12)."""
        notional = (220 + 110 * self.by_cement(3, 4, 6)) * math.exp(-self.by_cement(0.013, 0.012, 0.011) * self.fcm)
        return 0.85 * notional * MICRO * 1.55 * (1 - (self.humidity / 100) ** 3)

    def drying_shrinkage(self, age: Floats) -> Floats:
        """Equations (3.9) and (3.10), with kh from Table 3.3."""
        k_h = float(np.interp(self.size, [100, 200, 300, 500], [1.0, 0.85, 0.75, 0.70]))
        days = self.drying_time(age)
        return k_h * self.nominal_drying_shrinkage() * days / (days + 0.04 * math.pow(self.size, 1.5))

    def shrinkage(self, age: Floats) -> Floats:
        return self.basic_shrinkage(age) + self.drying_shrinkage(age)

    def out_of_range(self, loaded_at: float) -> Iterator[str]:
        yield from super().out_of_range(loaded_at)
        if self.alpha_e != 1:
            yield "the aggregate's factor on Ecm is that of the Model Codes, and is not checked against the standard"
