"""What the advisor says."""

from dataclasses import dataclass, field
from enum import StrEnum

LIFETIME = 900.0
"""Seconds for which advice stands, unless newer advice takes its place."""
PERIOD = 300.0
"""Seconds after which new advice is due. The rate limits are for steps so far apart."""


class Status(StrEnum):
    MOVE = "move"
    RESCUE = "rescue"
    """The margin is short, or soon will be. Act at once, whatever it costs."""
    HOLD = "hold"
    WITHDRAWN = "withdrawn"


@dataclass(frozen=True)
class Advice:
    """`setpoints` are what to set now: the next safe step towards `target`. A withdrawn advice has only its reason.

    `predicted` is the steady state at the target, and the gain is its earnings less those of the present setpoints.
    Times are seconds since 1970.
    """

    status: Status
    reason: str
    time: float
    expires: float
    present: dict[str, float] = field(default_factory=dict)
    setpoints: dict[str, float] = field(default_factory=dict)
    target: dict[str, float] = field(default_factory=dict)
    predicted: dict[str, float] = field(default_factory=dict)
    gain_USD_h: float | None = None
    gain_sigma_USD_h: float | None = None
    binding: list[str] = field(default_factory=list)
    """The limits and ranges that the target touches."""
    costs: dict[str, float] = field(default_factory=dict)
    """For each of those, the US$/h that easing it by one of its unit would earn."""
    broken_now: list[str] = field(default_factory=list)
    """The limited signals that the present setpoints leave too close to their limit, or beyond it."""
    searched: float = 0.0
    """When the best setpoints were last searched for. In between, the target is only checked."""
    wary_until: float = 0.0
    """For a while after a rescue, targets keep more margin, so that it is not undone at once."""
    offsets: dict[str, float] = field(default_factory=dict)
    """What the limited signals were corrected by. The next advice goes on from these."""

    @property
    def acts(self) -> bool:
        return self.status in (Status.MOVE, Status.RESCUE)


def withdrawn(reason: str, at: float) -> Advice:
    return Advice(Status.WITHDRAWN, reason, at, at + LIFETIME)
