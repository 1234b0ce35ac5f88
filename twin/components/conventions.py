"""Simplifications that the sources make in an absorption machine. The defaults are the physics."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Conventions:
    flash: bool = True
    """False lets the solution pass its valve unchanged. The margin still counts the flash."""
    absorber_inlet: Literal["equilibrium", "as it enters"] = "equilibrium"
    """The temperature at the hot end of the absorber's log mean."""
    desorber_inlet: Literal["equilibrium", "as it enters"] = "equilibrium"
    """Likewise at the desorber's cold end."""
    vapour: Literal["inlet", "outlet"] = "inlet"
    """The solution whose boiling temperature the desorber's vapour has."""
    superheat: Literal["ignored", "own zone", "whole surface"] = "ignored"
    """What the vapour's superheat does for the condenser's temperature difference."""
    two_feeds: Literal["mixed", "weak"] = "mixed"
    """Which of a desorber's two feeds sets its cold end."""


PHYSICS = Conventions()
CHUN = Conventions(flash=False, absorber_inlet="as it enters", two_feeds="weak")
MUSSATI = Conventions(
    flash=False, absorber_inlet="as it enters", desorber_inlet="as it enters", vapour="outlet", superheat="own zone"
)
