"""fib Model Code 2010, section 5.1.9."""

import math

import numpy as np

from truelevel.arrays import Floats
from truelevel.concrete.models.base import MICRO, strength_growth
from truelevel.concrete.models.european import EuropeanModel


class Fib2010(EuropeanModel):
    """Creep and shrinkage each have a basic and a drying part. Basic creep has no final value."""

    title = "fib 2010"
    fck_range = (12, 122)

    def strength_ratio(self, age: Floats) -> Floats:
        """Above a mean strength of 60 MPa every cement hardens rapidly."""
        return strength_growth(age * self.maturity, 0.20 if self.fcm > 60 else self.by_cement(0.38, 0.25, 0.20))

    def basic_creep(self, duration: Floats, loaded_at: Floats) -> Floats:
        """φbc = 1.8 fcm^−0.7 ln[1 + D (30/t0 + 0.035)²]."""
        return 1.8 / math.pow(self.fcm, 0.7) * np.log1p(duration * (30 / self.adjusted_age(loaded_at) + 0.035) ** 2)

    def drying_creep(self, duration: Floats, loaded_at: Floats) -> Floats:
        """φdc = βdc(fcm) β(RH) βdc(t0) [D/(βh + D)]^γ."""
        t0 = self.adjusted_age(loaded_at)
        alpha = math.sqrt(35 / self.fcm)
        beta_h = min(1.5 * self.size + 250 * alpha, 1500 * alpha)
        gamma = 1 / (2.3 + 3.5 / np.sqrt(t0))
        final = 412 / math.pow(self.fcm, 1.4) * (1 - self.humidity / 100) / math.cbrt(self.size / 1000)
        return final / (0.1 + t0**0.2) * (duration / (beta_h + duration)) ** gamma

    def creep_coefficient(self, duration: Floats, loaded_at: Floats) -> Floats:
        return self.basic_creep(duration, loaded_at) + self.drying_creep(duration, loaded_at)

    def basic_shrinkage(self, age: Floats) -> Floats:
        """εcbs = αbs [fcm/(60 + fcm)]^2.5 [1 − exp(−0.2 √t)], from casting."""
        final = self.by_cement(800, 700, 600) * math.pow(self.fcm / (60 + self.fcm), 2.5) * MICRO
        strain: Floats = final * (1 - np.exp(-0.2 * np.sqrt(age)))
        return strain

    def equilibrium_humidity(self) -> float:
        """The humidity, in per cent, at which the concrete neither dries nor swells."""
        return 99 * min(1, math.pow(35 / self.fcm, 0.1))

    def drying_shrinkage(self, age: Floats) -> Floats:
        """εcds = (220 + 110 αds1) exp(−αds2 fcm) βRH βds."""
        notional = (220 + 110 * self.by_cement(3, 4, 6)) * math.exp(-self.by_cement(0.013, 0.012, 0.012) * self.fcm)
        beta_rh = 1.55 * (1 - (self.humidity / 100) ** 3) if self.humidity < self.equilibrium_humidity() else -0.25
        return notional * MICRO * beta_rh * self.drying_progress(age)

    def shrinkage(self, age: Floats) -> Floats:
        return self.basic_shrinkage(age) + self.drying_shrinkage(age)
