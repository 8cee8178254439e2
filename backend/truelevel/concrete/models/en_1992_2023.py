"""EN 1992-1-1:2023, section 5.1 and Annex B. Creep and basic shrinkage are those of the fib Model Code 2010."""

import math

import numpy as np

from truelevel.arrays import Floats
from truelevel.concrete.models.base import MICRO, strength_growth
from truelevel.concrete.models.fib_2010 import Fib2010


class En1992Of2023(Fib2010):
    """The standard defines growth up to its reference age of 28 days only; strength and modulus then stay constant."""

    title = "EN 1992:2023"
    fck_range = (12, 100)
    least_humidity = 20

    def tangent_modulus(self) -> float:
        """αc Ecm, with Ecm = kE fcm^⅓ and kE = 9500 αE. It serves for the instantaneous strain too."""
        alpha_c = max(1, 1 / (0.8 + 0.2 * self.fcm / 88))
        return alpha_c * 9500 * self.alpha_e * math.cbrt(self.fcm)

    def strength_ratio(self, age: Floats) -> Floats:
        s = self.by_cement(0.6, 0.5, 0.3) - (0 if self.fc <= 35 else 0.1 if self.fc < 60 else 0.2)
        return strength_growth(np.minimum(age * self.maturity, 28), s)

    def modulus(self, age: Floats) -> Floats:
        return self.modulus_28() * np.cbrt(self.strength_ratio(age))

    def drying_shrinkage(self, age: Floats) -> Floats:
        """As fib 2010, but with one exponent for all cements and a smooth passage into swelling."""
        notional = (220 + 110 * self.by_cement(3, 4, 6)) * math.exp(-0.012 * self.fcm) * MICRO
        x = self.humidity / self.equilibrium_humidity()
        beta_rh = 1.55 * (1 - (x**3 if x <= 1 else x**2)) - (0.25 if self.humidity == 100 else 0)
        return notional * beta_rh * self.drying_progress(age)
