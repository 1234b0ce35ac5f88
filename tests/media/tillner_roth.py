"""Ammonia-water after Tillner-Roth and Friend (1998), from teqp. It shares nothing with our correlation."""

from dataclasses import dataclass

import numpy as np
import teqp
from CoolProp.CoolProp import PropsSI

from twin.media import ammonia_water

MODEL, R = teqp.AmmoniaWaterTillnerRoth(), 8.314471
MOLAR_MASSES = np.array([0.01703026, 0.018015268])


@dataclass
class Phase:
    temperature: float
    moles: np.ndarray
    """Of ammonia and of water, per cubic metre."""

    @property
    def density(self):
        return self.moles @ MOLAR_MASSES

    @property
    def fraction(self):
        return self.moles[0] * MOLAR_MASSES[0] / self.density

    @property
    def pressure(self):
        return self.moles.sum() * R * self.temperature + MODEL.get_pr(self.temperature, self.moles)

    @property
    def enthalpy(self):
        """teqp has only the residual part. The ideal gases are CoolProp's, so only differences can be compared."""
        t, total = self.temperature, self.moles.sum()
        residual = R * t * sum(part(t, total, self.moles / total) for part in (MODEL.get_Ar10, MODEL.get_Ar01))
        ideal = [PropsSI("Hmolar", "T", t, "Dmolar", 1e-6, name) for name in ("Ammonia", "Water")]
        return (total * residual + self.moles @ ideal) / self.density


def _shares(x):
    moles = np.array([x, 1 - x]) / MOLAR_MASSES
    return moles / moles.sum()


def saturated(temperature, x):
    """A liquid and its vapour. Our values only start the iteration."""
    pressure = ammonia_water.bubble_pressure(temperature, x)
    liquid = _shares(x) * ammonia_water.liquid_density(temperature, pressure, x) / (_shares(x) @ MOLAR_MASSES)
    vapour = _shares(ammonia_water.vapour_fraction(temperature, pressure, x)) * pressure / (R * temperature)
    _, *found = MODEL.mix_VLE_Tx(temperature, liquid, vapour, _shares(x), 1e-10, 1e-10, 1e-10, 1e-10, 50)
    liquid, vapour = (Phase(temperature, moles) for moles in found)
    assert abs(liquid.pressure / vapour.pressure - 1) < 1e-6
    assert liquid.density > 5 * vapour.density
    return liquid, vapour
