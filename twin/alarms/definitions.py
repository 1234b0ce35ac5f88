"""The alarms, each with its cause and what to do. docs/advice.md lists their settings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

from twin.estimation.findings import Finding
from twin.estimation.results import MARGIN, MARGIN_AHEAD, TIME_TO_LIMIT, TRIP_MARGIN
from twin.samples import UNKNOWN, Value
from twin.systems.model import Model
from twin.systems.model_file import AlarmName

Priority = Literal["high", "medium", "low"]
PRIORITIES = get_args(Priority)
"""The most urgent first."""

_POWER, _DEMAND, _EVAPORATOR = "engine.electric_kW", "engine.demand_kW", "evaporator.temperature_C"
_LEAST_POWER = 1000.0  # kW; below it the engine is stopped, or on its way there


class Seen(NamedTuple):
    """A sample's results."""

    values: Mapping[str, Value]
    findings: Sequence[Finding]
    problem: str | None

    def value(self, name: str, sigmas: float = 0.0) -> float | None:
        found = self.values.get(name, UNKNOWN)
        return None if found.value is None else found.value + sigmas * (found.sigma or 0.0)

    def stopped(self, name: str, least: float) -> bool:
        return (value := self.value(name)) is not None and value < least

    @property
    def chiller_stopped(self) -> bool:
        return self.stopped("chiller.enabled", 0.5) or self.stopped("chiller.powered", 0.5)


class Level(NamedTuple):
    """What an alarm watches, in words too. A new one of the `subjects` sounds the alarm again."""

    value: float
    text: str = ""
    subjects: tuple[str, ...] = ()


@dataclass(frozen=True)
class Definition:
    """It sounds when its level has been past the threshold for the delay, and ends a deadband short of it.

    A level of None is unknown, which changes nothing. `moot` says that the equipment is stopped.
    """

    name: AlarmName
    title: str
    priority: Priority
    cause: str
    action: str
    level: Callable[[Seen], Level | None]
    threshold: float
    deadband: float
    delay_s: float
    below: bool = True
    moot: Callable[[Seen], bool] = lambda seen: False


def _of(name: str, sigmas: float, words: str, unit: str = "K") -> Callable[[Seen], Level | None]:
    def level(seen: Seen) -> Level | None:
        if (value := seen.value(name, sigmas)) is None:
            return None
        found = seen.values[name]
        return Level(value, f"{words} {found.value:.1f} ± {found.sigma or 0:.1f} {unit}.")

    return level


def _falling(seen: Seen) -> Level | None:
    ahead, seconds = seen.value(MARGIN_AHEAD), seen.value(TIME_TO_LIMIT)
    if ahead is None or seconds is None:
        return None
    return Level(
        ahead, f"The margin will be {ahead:.1f} K within half an hour; its limit is {seconds / 60:.0f} min away."
    )


def _derating(seen: Seen) -> Level | None:
    made, asked = seen.value(_POWER), seen.value(_DEMAND)
    return None if made is None or asked is None else Level(asked - made, f"It makes {made:.0f} of {asked:.0f} kW.")


def _found(*kinds: str) -> Callable[[Seen], Level]:
    def level(seen: Seen) -> Level:
        found = [finding for finding in seen.findings if finding.kind in kinds]
        return Level(len(found), " ".join(f.text for f in found), tuple(f.subject for f in found))

    return level


def _unknown(seen: Seen) -> Level:
    return Level(seen.value(MARGIN) is None, f"The reason: {seen.problem}." if seen.problem else "")


def _engine_stopped(seen: Seen) -> bool:
    return seen.stopped(_POWER, _LEAST_POWER) or seen.stopped(_DEMAND, _LEAST_POWER)


def _all_stopped(seen: Seen) -> bool:
    return _engine_stopped(seen) and seen.stopped("chiller.enabled", 0.5)


def definitions(model: Model) -> list[Definition]:
    """With the model file's limits and its [alarms]. The margin's alarms hold for a stopped chiller too."""
    limits = model.limits(model.values)
    margin, freezing = (max(limits.get(name, (0.0,))[0], 0.0) for name in (MARGIN, _EVAPORATOR))
    usual = (
        Definition(
            "low-margin", "Low crystallization margin", "high",
            "The solution is too strong for its temperature: air in the absorber, too much heat, or a stop undiluted.",
            "Follow the advice at once. Without any, lower the hot water or stop the chiller with its dilution cycle.",
            _of(MARGIN, -2, "The margin is"), margin, 2, 30,
        ),
        Definition(
            "falling-margin", "Falling crystallization margin", "high",
            "The look-ahead reaches the margin's limit within half an hour.",
            "Follow the advice. If the chiller has lost power, shut its hot water and restore power to dilute it.",
            _falling, margin, 3, 30,
        ),
        Definition(
            "margin-unknown", "Crystallization margin unknown", "medium",
            "Too few sensors are left, or the model cannot follow the chiller.",
            "Mend the sensors that are named. Until then, run the chiller with a cool hot water.",
            _unknown, 0.5, 0, 300, below=False, moot=_all_stopped,
        ),
        Definition(
            "unsafe-to-trip", "Unsafe to trip", "low",
            "The solution would surely crystallize on cooling to the room undiluted.",
            "Keep its power secure, and stop it only with its dilution cycle. Less load weakens the solution.",
            _of(TRIP_MARGIN, 2, "After a trip the margin would be"), 0, 4, 600,
            moot=lambda seen: seen.stopped("chiller.enabled", 0.5),
        ),
        Definition(
            "freezing", "Risk of freezing", "high",
            "The refrigerant in the evaporator is close to freezing.",
            "Raise the chilled water's setpoint, and check its flow.",
            _of(_EVAPORATOR, 0, "The evaporator is at", "°C"), freezing, 0.5, 60,
            moot=lambda seen: seen.chiller_stopped,
        ),
        Definition(
            "condensation", "Condensation in the manifold", "medium",
            "The charge air is at its dew point, or nearly.",
            "Lower the chilled water to dry the intake air, or raise the manifold's temperature.",
            _of("engine.dew_point_clearance_K", 0, "The manifold is above its dew point by"), 0.5, 0.7, 300,
            moot=_engine_stopped,
        ),
        Definition(
            "derating", "Engine derated", "low",
            "The engine sheds load, most likely for a hot manifold or a lack of air.",
            "Follow the advice, and look at the ranked losses for what to clean.",
            _derating, 200, 120, 600, below=False, moot=_engine_stopped,
        ),
        Definition(
            "air", "Air in the absorber", "medium",
            "The chiller absorbs worse than its temperatures allow: a leak, or a purge that has failed.",
            "Run the purge, and look for the leak.",
            _found("air"), 0.5, 0, 0, below=False,
        ),
        Definition(
            "fouling", "Fouling", "low",
            "An exchanger or the compressor has lost a notable share of its performance.",
            "Plan a cleaning. The ranked losses say what it is worth.",
            _found("fouling", "compressor"), 0.5, 0, 1800, below=False,
        ),
        Definition(
            "sensor", "Suspect sensor", "low",
            "A sensor has failed, is stuck or has drifted, or the meters' balances do not close.",
            "Have it checked. Its estimate stands in meanwhile.",
            _found("sensor", "balance"), 0.5, 0, 60, below=False, moot=_all_stopped,
        ),
        Definition(
            "link", "Link lost", "high",
            "No data come from the plant, so the twin watches nothing.",
            "Check the OPC UA server and the network. Watch the chiller on the control system meanwhile.",
            lambda seen: None, 0.5, 0, 10, below=False,
        ),
    )  # fmt: skip
    given = model.file.alarms
    return [replace(d, **given[d.name].model_dump(exclude_none=True)) if d.name in given else d for d in usual]
