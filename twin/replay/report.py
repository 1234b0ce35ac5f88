"""The HTML report of a comparison."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime

import numpy as np
from matplotlib.axes import Axes

from twin.connectors.weather import NAMES
from twin.maths import Vector
from twin.replay import totals
from twin.replay.case import BASELINE, Case
from twin.replay.comparison import Answer, Comparison
from twin.replay.conditions import CONSTANT
from twin.reports.charts import LIMIT, Chart, chart, colour
from twin.reports.page import Grid, Section, figure, page
from twin.units import HOUR

_MOST_TICKS = 12
_SENSED = "#7b3294"
_CAPTIONS = {totals.MARGIN: "Crystallization margin", "chiller.cooling_kW": "Cooling"}


def html(comparison: Comparison) -> str:
    conditions, plan = comparison.question.conditions, comparison.question.cases[0].plan
    span = f"{_moment(conditions.begin)} to {_moment(conditions.begin + conditions.seconds)} UTC"
    if conditions.label == CONSTANT.label:
        span = f"{conditions.seconds / HOUR:g} h"
    report, estimates = _Report(comparison), comparison.question.estimates
    failures = [f"{name} failed, and is not shown. {error}" for name, error in comparison.failures.items()]
    notes = failures + comparison.warnings
    sections = [
        Section("What happened", items=estimates.lines() if estimates else ()),
        report.totals(),
        Section("Warnings", items=notes),
        report.periods(),
        Section("Duration curves", "For how many hours each value was reached or passed.", charts=report.curves()),
        report.trends(),
        Section(
            "What was run",
            grid=Grid(("Case", "Its model, or what it changes in the baseline"), _cases(comparison), False),
        ),
    ]
    title = (plan.model.file.title or plan.model.name) if plan.model else plan.path.name
    subtitle = f"Replay through {conditions.label}, {span}. The totals are from the model, not from meters."
    return page(title, subtitle, [s for s in sections if s.grid or s.charts or s.items])


class _Report:
    def __init__(self, comparison: Comparison) -> None:
        self._answers, self._model = comparison.answers, comparison.question.cases[0].plan.model
        self._tally = self._answers[0].outcome.tally
        self._estimated = comparison.question.estimates.series if comparison.question.estimates else {}
        self._labels = totals.labels(self._model)
        self._legend = [(_name(answer.case), colour(index)) for index, answer in enumerate(self._answers)]
        self._several = len(self._answers) > 1
        # Another chiller may have a margin where the baseline's has none, or lack it.
        self._totals = dict.fromkeys(name for answer in self._answers for name in answer.outcome.totals)
        self._charted = dict.fromkeys(name for answer in self._answers for name in answer.outcome.tally.courses)

    def totals(self) -> Section:
        answers = self._answers
        rows = [
            [f"{label}, {unit}", *(_cell(answer, name) for answer in answers)]
            for name, (label, unit) in self._labels.items()
            if name in self._totals
        ] + [
            [name, *(_cell(answer, name) for answer in answers)] for name in self._totals if name.endswith(totals.MEAN)
        ]
        verdicts = [f"{_name(answer.case)}: {answer.verdict}" for answer in answers if answer.verdict]
        text = "Below each figure of a scenario stands its difference from the baseline. " * self._several
        if totals.DERATED in answers[0].outcome.totals:
            text += "Money is at the prices under “What was run”. Energy and money rest on the model file's derating "
            text += "curve, and the shipped curve is an assumption."
        return Section("Totals", text, Grid(["", *(label for label, _ in self._legend)], rows), items=verdicts)

    def periods(self) -> Section:
        charts = []
        for name in (totals.NET, totals.EARNINGS, totals.DERATED, totals.NEAR):
            if name in self._totals:
                label, unit = self._labels[name]
                heights = np.array(
                    [[p.get(name, 0.0) for p in a.outcome.tally.periods.values()] for a in self._answers]
                )
                if heights.any():
                    charts.append(self._bars(f"{label}, {unit}", heights, 0))
                if self._several and unit != "h":
                    charts.append(self._bars(f"The same less the baseline's, {unit}", heights[1:] - heights[0], 1))
        counted = [period[totals.COUNTED] for period in self._tally.periods.values()]
        if charts and min(counted) < 0.9 * max(counted):
            charts.append(chart("Counted, h", self._bar_drawer(np.array([counted]), 0)))
        return Section(f"By {self._tally.period}", "In UTC, and of the counted hours only.", charts=charts)

    def curves(self) -> list[Chart]:
        def draw(axes: Axes, name: str) -> None:
            for index, answer in self._having(name):
                axes.plot(*answer.outcome.tally.courses[name].duration_curve(), color=colour(index))
            axes.set_xlabel("h")

        return [self._signal_chart(name, draw, wide=False) for name in self._charted if name not in NAMES]

    def trends(self) -> Section:
        edges = self._tally.edges
        times = (1e3 * (edges[:-1] + edges[1:]) / 2).astype("datetime64[ms]")

        def draw(axes: Axes, name: str) -> None:
            for index, answer in self._having(name):
                tally = answer.outcome.tally
                course, hours = tally.courses[name], np.where(tally.hours > 0, tally.hours, np.nan)
                axes.fill_between(times, course.least, course.most, color=colour(index), alpha=0.18, linewidth=0)
                axes.plot(times, course.weighted / hours, color=colour(index))
            if seen := self._estimated.get(name):
                known = np.isfinite(seen.values)
                count, total = (
                    np.histogram(seen.times[known], edges, weights=w)[0] for w in (None, seen.values[known])
                )
                axes.plot(times, total / np.where(count, count, np.nan), ".", color=_SENSED, markersize=2.5)

        width = edges[1] - edges[0]
        stretch = f"{width / HOUR:.3g} h" if width >= HOUR else f"{width / 60:.3g} min"
        text = f"The line is the mean of each {stretch}, and the band spans the least and the most. Times are in UTC."
        return Section("Trends", text, charts=[self._signal_chart(n, draw, wide=True) for n in self._charted])

    def _having(self, name: str) -> Iterator[tuple[int, Answer]]:
        """The baseline last, so that it is drawn on top."""
        return ((i, a) for i, a in reversed(list(enumerate(self._answers))) if name in a.outcome.tally.courses)

    def _signal_chart(self, name: str, draw: Callable[[Axes, str], None], wide: bool) -> Chart:
        model = list(self._having(name))[-1][1].case.plan.model
        limit = totals.near_limit(model)
        signal = model.dae.signal(name) if model and name in model.dae.index else None
        caption = (
            f"{_CAPTIONS.get(name, signal.declared.description)}, {signal.unit.label}".rstrip(", ") if signal else name
        )

        def drawn(axes: Axes) -> None:
            draw(axes, name)
            axes.margins(x=0)
            if name == totals.MARGIN:
                axes.axhline(limit, color=LIMIT, linestyle="--", linewidth=1)
            low, high = axes.get_ylim()
            least = 0.005 * max(abs(low), abs(high))
            if high - low < 2 * least:  # or round-off would look like an event
                axes.set_ylim(low - least, high + least)

        sensed = [("Measured, or estimated from the sensors", _SENSED)] * (wide and name in self._estimated)
        legend = (
            self._legend * bool(self._several or sensed)
            + sensed
            + [(f"Limit, {limit:g} K", LIMIT)] * (name == totals.MARGIN)
        )
        return chart(caption, drawn, legend, wide)

    def _bars(self, caption: str, heights: Vector, first: int) -> Chart:
        return chart(caption, self._bar_drawer(heights, first), self._legend[first:] * self._several)

    def _bar_drawer(self, heights: Vector, first: int) -> Callable[[Axes], None]:
        names = list(self._tally.periods)
        places, width, every = np.arange(len(names)), 0.8 / len(heights), -(-len(names) // _MOST_TICKS)

        def draw(axes: Axes) -> None:
            for index, row in enumerate(heights):
                axes.bar(places - 0.4 + (index + 0.5) * width, row, width, color=colour(first + index))
            axes.set_xticks(places[::every], names[::every], rotation=45, ha="right", rotation_mode="anchor")
            axes.grid(visible=False, axis="x")

        return draw


def _cell(answer: Answer, name: str) -> str:
    value, change = answer.outcome.totals.get(name), answer.difference.get(name)
    shown = "–" if value is None else figure(value)
    return shown if change is None or figure(change) == "0" else f"{shown}\n{figure(change, signed=True)}"


def _name(case: Case) -> str:
    return "Baseline" if case.name == BASELINE else " ".join((case.title or case.name).split())


def _moment(time: float) -> str:
    return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M}"


def _cases(comparison: Comparison) -> list[tuple[str, str]]:
    baseline, *others = comparison.question.cases
    model, conditions = baseline.plan.model, comparison.question.conditions
    recorded = conditions.series
    inputs = {s.name: model.values.get(s.name, s.default or 0.0) for s in model.dae.inputs} if model else {}
    constants = (
        {name: value for name, value in inputs.items() if name not in recorded} | conditions.constants | baseline.values
    )
    given = [f"{name} = {value:.9g}" for name, value in constants.items()]
    given += [f"as recorded: {', '.join(recorded)}"] if recorded else []
    given += ["fouling and other parameters as estimated"] if comparison.question.estimates else []
    return [
        (_name(baseline), f"{(model or baseline.plan).path.name}\n{'; '.join(given)}"),
        *((f"{_name(case)}\n{case.name if case.title else ''}", "; ".join(case.changes)) for case in others),
    ]
