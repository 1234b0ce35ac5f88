"""Runs the estimator beside the simulated plant. The benchmarks and a few tests share this."""

import time
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from twin.alarms.panel import Panel
from twin.connectors.connector_file import load_connector
from twin.connectors.weather import Weather, generated
from twin.connectors.weather_file import read_weather
from twin.estimation.estimator import Estimator
from twin.estimation.findings import Finding
from twin.samples import UNKNOWN, Sample, Value
from twin.simulator.faults import parse_fault
from twin.simulator.plant import SimulatedSet, finer

MARGIN = "chiller.crystallization_margin_K"
LINHARES_2024 = Path(__file__).parents[2] / "shared/data/weather/INMET_SE_ES_A614_LINHARES_01-01-2024_A_31-12-2024.CSV"


@cache
def shipped():
    connector = load_connector("linhares")
    return connector.plan, finer(connector.plan), list(connector.tags)


@cache
def weather_of(path: Path | None) -> Weather:
    return read_weather(path) if path else generated()


def start_of(weather: Weather, seed: int, hours: float) -> float:
    """A whole hour of the year, with no gap in the weather after it."""
    random = np.random.default_rng(seed)
    while True:
        start = float(random.choice(weather.times[weather.times < weather.times[-1] - 3600 * hours]))
        if not any(weather.in_gap(start + 3600 * hour + 1) for hour in range(int(hours))):
            return start


def sample_of(plant: SimulatedSet) -> Sample:
    return Sample("1", plant.time, {name: UNKNOWN if v is None else Value(v) for name, v in plant.readings.items()})


def pair(stack: ExitStack, weather: Weather, start: float, seed: int, faults=(), extra=(), fixed=None, orders=None):
    """A simulated set, and an estimator for it. `extra` are tags beyond the shipped ones."""
    plan, true_plan, tags = shipped()
    tags = [*tags, *extra]
    sensors, parsed = [plan.own_model.dae.signal(name) for name in tags], [parse_fault(f, tags) for f in faults]
    plant = stack.enter_context(closing(SimulatedSet(true_plan, weather, sensors, start, seed, parsed, orders)))
    return plant, stack.enter_context(closing(Estimator(plan, tags, fixed or {})))


@dataclass
class Trial:
    """A row for each minute. An unknown estimate is NaN."""

    truth: list[dict[str, float]] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    results: list[dict[str, Value]] = field(default_factory=list)
    findings: list[list[Finding]] = field(default_factory=list)
    alarms: list[tuple[int, str]] = field(default_factory=list)
    """The minute and name of each that was raised."""
    cpu: list[float] = field(default_factory=list)
    failed_steps: int = 0

    def true(self, name):
        return np.array([row[name] for row in self.truth])

    def estimated(self, name):
        return np.array([row[name].value for row in self.results], dtype=float)

    def sigma(self, name):
        return np.array([row[name].sigma for row in self.results], dtype=float)

    def subjects(self):
        """Of every finding that was made, once for each time that it began."""
        return [subject for subject, _ in dict.fromkeys((f.subject, f.since) for row in self.findings for f in row)]


def trial(seed: int, hours: float, faults=(), weather: Path | None = None, extra=(), start=None) -> Trial:
    """It ends early if the solution crystallizes: the simulated plant does not model what follows."""
    records, outcome = weather_of(weather), Trial()
    with ExitStack() as stack:
        plant, estimator = pair(stack, records, start or start_of(records, seed, 24 * 7), seed, faults, extra)
        panel = Panel(estimator.model)
        for _ in range(round(60 * hours) + 1):
            sample, before = sample_of(plant), time.process_time()
            result = estimator.update(sample)
            outcome.cpu.append(time.process_time() - before)
            outcome.truth.append(plant.truth)
            outcome.samples.append(sample)
            outcome.results.append(result.values)
            outcome.findings.append(estimator.findings)
            for event in panel.update(result, estimator.findings, estimator.problem):
                if event.what == "raised":
                    outcome.alarms.append((len(outcome.cpu) - 1, event.alarm.name))
                    panel.acknowledge(event.alarm.name, plant.time, "script")
            if plant.truth[MARGIN] < 0:
                break
            plant.advance(60)
        outcome.failed_steps = estimator.failed_steps
    return outcome
