"""What the estimator says of a set beside its signals."""

from dataclasses import dataclass
from typing import NamedTuple

from twin.estimation.findings import Finding
from twin.estimation.losses import Loss
from twin.estimation.reconciliation import Balance
from twin.estimation.screening import State


class SensorReport(NamedTuple):
    """`residual` is the reading less the estimate. It is None for a sensor that nothing checks."""

    state: State
    since: float
    reading: float | None
    estimate: float | None
    residual: float | None


@dataclass(frozen=True)
class Diagnosis:
    findings: list[Finding]
    sensors: dict[str, SensorReport]
    losses: list[Loss]
    balance: Balance | None
