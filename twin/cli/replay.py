"""Commands that run a model through recorded conditions."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from twin.cli import options
from twin.cli.options import AsJson, Hours, Settings, WeatherFile
from twin.cli.reading import with_reading
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.errors import InputError, SolveError

if TYPE_CHECKING:
    from twin.replay.comparison import Answer, Comparison
    from twin.replay.question import Question
    from twin.replay.sweep import Sweep

_Plant = Annotated[str, typer.Argument(metavar="MODEL", help="A model, a co-simulation file or an SSP package.")]
_History = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The plant's recorded signals, or the live twin's data folder.")
]
_Scenarios = Annotated[
    list[str] | None,
    typer.Option("--scenario", metavar="FILE", help="A scenario's file or shipped name. May be repeated."),
]
_Estimate = Annotated[
    bool, typer.Option("--estimate/--no-estimate", help="Take fouling from the history's sensors, which is slow.")
]
_Backend = Annotated[str, typer.Option(metavar="fmpy|pyfmi", help="The library that runs the FMUs.")]
_Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="How many cores to use. By default all.")]
_Table = "OUT.csv|.parquet"
_MOST_SHOWN = 40


@with_reading
def replay(
    model: _Plant,
    weather: WeatherFile = None,
    history: _History = None,
    estimate: _Estimate = True,
    set_: Settings = None,
    hours: Hours = None,
    scenarios: _Scenarios = None,
    backend: _Backend = "fmpy",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar=_Table, help="Write a row a minute. A scenario's is OUT.NAME.csv."),
    ] = None,
    report: Annotated[Path | None, typer.Option(metavar="OUT.html", help="Write a report with charts.")] = None,
    workers: _Workers = None,
    as_json: AsJson = False,
    reading: Reading = AS_IT_SAYS,
) -> None:
    """Co-simulate over recorded weather or history, and compare scenarios with that baseline.

    Example: twin replay linhares --weather INMET_2024.CSV --scenario no-chiller --report year.html
    """
    from twin.replay import comparison, pool
    from twin.replay.question import ESTIMATED, pose

    question = pose(model, weather, history, options.settings(set_), hours, scenarios or (), backend, reading)
    names = [case.name for case in question.cases] + [ESTIMATED] * bool(estimate and question.sensed)
    tables = [comparison.output_path(output, name) for name in names] if output else []
    _refuse_overwriting([*tables, report], [weather, history])
    for table in tables:
        comparison.check_table(table)
    if report:
        from twin.reports import page

        page.check_path(report)
    if estimate:
        question = _estimated(question, output and comparison.output_path(output, ESTIMATED))
    with _progress("Replaying", len(question.cases)) as progress:
        found = comparison.compare(question, output, workers or pool.cores(), progress)
    if report:
        from twin.replay.report import html

        page.write(report, html(found))
    if as_json:
        options.print_json(_as_json(found))
    else:
        _print_comparison(found)
    if found.failures:
        raise SolveError("\n".join(f"The scenario {name} failed. {error}" for name, error in found.failures.items()))


@with_reading
def sweep(
    model: _Plant,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="NAME=SPREAD",
            help="A,B,C or LOW:HIGH:COUNT, which are crossed; or normal:MEAN:SIGMA, uniform:LOW:HIGH or "
            "triangular:LOW:MODE:HIGH, which are drawn. May be repeated.",
        ),
    ],
    samples: Annotated[int | None, typer.Option(min=1, help="How many draws.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same draws.")] = 0,
    weather: WeatherFile = None,
    history: _History = None,
    estimate: _Estimate = True,
    set_: Settings = None,
    hours: Hours = None,
    scenarios: _Scenarios = None,
    backend: _Backend = "fmpy",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar=_Table, help="Write the totals, a row for each case.")
    ] = None,
    workers: _Workers = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="tcp://HOST:PORT", help="Run on the Dask cluster of this scheduler.")
    ] = None,
    as_json: AsJson = False,
    reading: Reading = AS_IT_SAYS,
) -> None:
    """Replay at many values of some inputs or parameters. Run it again to resume after an interruption.

    Example: twin sweep linhares --weather INMET_2024.CSV --vary radiator.cleanliness_pct=40:100:7 -o sweep.csv
    """
    from dataclasses import asdict

    from twin.replay import comparison, pool, variation
    from twin.replay.question import pose
    from twin.replay.sweep import Sweep

    question = pose(model, weather, history, options.settings(set_), hours, scenarios or (), backend, reading)
    variations = [variation.variation(text, question.cases[0].plan.model) for text in vary]
    points = variation.points(variations, samples, seed, len(question.cases))
    _refuse_overwriting([output], [weather, history])
    if output:
        comparison.check_table(output)
    if estimate:
        question = _estimated(question, None)
    found = Sweep(question, points)
    if found.resumed:
        print(f"{found.resumed} of the {len(found.rows)} cases were done before.", file=sys.stderr)
    with _progress("Sweeping", len(found.rows)) as progress:
        found.run(workers or pool.cores(), scheduler, progress)
    found.write(output)
    spreads = found.percentiles([each.name for each in variations if each.levels]) if samples else []
    if as_json:
        cases = [asdict(row) for row in found.rows]
        options.print_json({"cases": cases, "percentiles": spreads, "warnings": question.conditions.notes})
    else:
        _print_sweep(found, spreads)
        options.warn(question.conditions.notes)
    if failed := [row for row in found.rows if row.error]:
        first = f"{failed[0].scenario} at {_point(failed[0].point)}: {failed[0].error}"
        raise SolveError(f"{len(failed)} of the {len(found.rows)} cases failed. The first is {first}")


def _estimated(question: "Question", output: Path | None) -> "Question":
    from twin.replay.estimates import with_estimates

    with _progress("Estimating", 1) as progress:
        return with_estimates(question, output, progress)


def _refuse_overwriting(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    read = {path.resolve() for path in inputs if path}
    for path in outputs:
        if path and path.resolve() in read:
            raise InputError(f"{path} is the file to replay. Choose another name for the results.")


@contextmanager
def _progress(title: str, total: int) -> Iterator[Callable[[float], None]]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task(title, total=total)
        yield lambda done: bar.update(task, completed=done)


def _as_json(found: "Comparison") -> dict[str, Any]:
    def result(answer: "Answer") -> dict[str, Any]:
        outcome, notes = answer.outcome, found.question.conditions.notes
        return {"totals": outcome.totals, "coupling": outcome.coupling, "warnings": notes + outcome.warnings}

    baseline, *others = found.answers
    scenarios = {
        answer.case.name: result(answer)
        | {"title": answer.case.title, "difference": answer.difference, "crossover_fuel_USD_kg": answer.crossover}
        for answer in others
    }
    scenarios |= {name: {"error": str(error)} for name, error in found.failures.items()}
    seen = found.question.estimates
    estimated = seen and {"least_margin_K": seen.least_margin_K, "findings": seen.findings}
    return result(baseline) | {"scenarios": scenarios, "estimated": estimated}


def _point(point: Any) -> str:
    return ", ".join(f"{name}={value:.6g}" for name, value in point.items())


def _print_comparison(found: "Comparison") -> None:
    baseline, *others = found.answers
    if found.question.estimates:
        print(*found.question.estimates.lines(), "", sep="\n")
    if not others:
        options.print_rows("Totals", ("Name", "Value"), baseline.outcome.totals.items())
    for answer in others:
        rows = [
            (name, baseline.outcome.totals[name], answer.outcome.totals[name], change)
            for name, change in answer.difference.items()
        ]
        options.print_rows(answer.case.title or answer.case.name, ("Name", "Baseline", "Scenario", "Difference"), rows)
        print(answer.verdict + "\n" if answer.verdict else "")
    coupling = baseline.outcome.coupling
    print(f"{'Baseline: ' if others else ''}{coupling['steps']} steps, and {coupling['rollbacks']} done again.")
    if coupling["worst_connection"]:
        print(f"Coupling error: at most {coupling['coupling_error']:.2g}, at {coupling['worst_connection']}.")
    if coupling["energy_lost_by_cut_kWh"]:
        print(f"Energy lost at the cuts: {coupling['energy_lost_kWh']:.3g} kWh.")
    options.warn(found.warnings)


def _print_sweep(found: "Sweep", spreads: list[dict[str, Any]]) -> None:
    from twin.replay import sweep, totals

    for spread in spreads[:_MOST_SHOWN]:
        title = ", ".join(filter(None, (spread["scenario"], _point(spread["point"]), f"{spread['samples']} samples")))
        rows = [(name, *values) for name, values in spread["totals"].items() if not name.startswith("replay.")]
        options.print_rows(title, ("Name", *(f"{share} %" for share in sweep.PERCENTILES)), rows)
    done = [row for row in found.rows if row.totals]
    if done and not spreads:
        main = [n for n in (totals.NET, totals.EARNINGS, totals.LEAST_MARGIN) if all(n in row.totals for row in done)]
        cells: list[Any] = [(row.scenario, *row.point.values(), *(row.totals[name] for name in main)) for row in done]
        options.print_rows("Cases", ("Scenario", *done[0].point, *main), cells[:_MOST_SHOWN])
    if len(spreads or done) > _MOST_SHOWN:
        print(f"Those are the first {_MOST_SHOWN}. --output and --json give all.")
    if warned := [row for row in done if row.warnings]:
        first = f"{warned[0].scenario} at {_point(warned[0].point)}: {warned[0].warnings[0]}"
        options.warn([f"{len(warned)} cases have warnings, which --output and --json give. The first is {first}"])


COMMANDS = (replay, sweep)
