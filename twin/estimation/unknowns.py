"""What the filter does not know, and what it assumes of each before it has seen any data.

All the figures are engineering judgement. docs/estimator.md says what rests on them.
"""

import math
from dataclasses import dataclass

from twin.modelling.dae import Dae
from twin.units import HOUR

DAY = 24 * HOUR
SEASON = 60 * DAY


@dataclass(frozen=True)
class Onset:
    """How an unknown may suddenly begin to move: a jump of mean zero, and then a steady rate."""

    per_day: float
    jump: float
    rate: float
    """The mean, per hour."""
    scatter: float
    """Of the rate, per hour."""


@dataclass(frozen=True)
class Unknown:
    """It wanders by `sigma` in the course of `memory` seconds. One that `fades` also returns to zero in that time."""

    name: str
    sigma: float
    memory: float = SEASON
    onset: Onset | None = None
    fades: bool = False
    copy_of: int | None = None
    """The place of another unknown, whose value at the start this one keeps. Their difference is what has changed."""


@dataclass(frozen=True)
class Trait:
    """A parameter as an unknown. That is the logarithm of a factor on the model file's value, unless it is `added`."""

    unknown: Unknown
    added: bool = False
    cause: str = ""
    """For a health parameter, its worsening in words."""
    clean: float | None = None
    """Its value in a clean plant, if that is not the model file's."""
    notable: float = -math.log(0.88)
    """The worsening that makes a finding."""

    @property
    def name(self) -> str:
        return self.unknown.name

    @property
    def worse(self) -> float:
        """The sign of a worsening."""
        return 1.0 if self.added else -1.0

    def value(self, filed: float, unknown: float) -> float:
        return filed + unknown if self.added else filed * math.exp(unknown)

    def in_words(self, change: float) -> float:
        """A change of the unknown as people count it: what was added, or the per cent lost."""
        return change if self.added else 100 * (1 - math.exp(change))

    def slope(self, filed: float, unknown: float) -> float:
        return 1.0 if self.added else self.value(filed, unknown)


def _fouling(name: str, sigma: float, per_day: float) -> Trait:
    part = name.partition(".")[0].replace("_", " ")
    onset = Onset(per_day, jump=0.04, rate=-0.1, scatter=0.1)
    return Trait(Unknown(name, sigma, onset=onset), cause=f"fouling of the {part}", clean=100.0)


# Open water and outdoor air foul a surface. The absorber has the warm tubes that the tower's water meets first.
_FOULING_PER_DAY = {
    "absorber": 0.03, "condenser": 0.01, "desorber": 0.001, "evaporator": 0.001,
    "coil": 0.03, "tower": 0.03, "radiator": 0.03,
}  # fmt: skip

_OTHERS = (
    Trait(
        Unknown("absorber.air_kPa", 0.02, 20 * DAY, Onset(0.01, jump=0.03, rate=0.3, scatter=0.3)),
        added=True, cause="air in the absorber", clean=0.0, notable=0.15,
    ),
    Trait(
        Unknown("turbocharger.compressor_efficiency_pct", 0.015, onset=Onset(0.01, 0.01, rate=-0.01, scatter=0.01)),
        cause="a loss of the compressor's efficiency", notable=0.02,
    ),
    Trait(Unknown("chiller.rated_solution_kg_s", 0.05)),
    Trait(Unknown("chiller.auxiliary_ratio", 0.05)),
    Trait(Unknown("desorber.retained_kg_m2", 0.25)),
    Trait(Unknown("chiller.sump_ratio", 0.25)),
    Trait(Unknown("desorber.metal_kJ_m2K", 0.4)),
    Trait(Unknown("chiller.cooling_time_h", 0.2)),
    Trait(Unknown("room.temperature_C", 2.0), added=True),
    Trait(Unknown("engine.filling_pct", 0.02)),
    Trait(Unknown("turbocharger.turbine_efficiency_pct", 0.015)),
)  # fmt: skip


def traits_of(machines: list[Dae]) -> list[Trait]:
    """The parameters of these machines that are estimated."""
    names = dict.fromkeys(name for dae in machines for name in dae.known_index)
    found = []
    for name in (name for name in names if name.endswith(".cleanliness_pct")):
        per_day = next((rate for part, rate in _FOULING_PER_DAY.items() if f"{part}." in name), None)
        found.append(_fouling(name, 0.08, per_day) if per_day else Trait(Unknown(name, 0.12)))
    return found + [trait for trait in _OTHERS if trait.name in names]
