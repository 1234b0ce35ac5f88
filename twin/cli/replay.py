"""Commands that run a model through recorded conditions."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from twin.cli import completion, options
from twin.cli.options import AsJson, Hours, Settings, WeatherFile
from twin.cli.reading import with_reading
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.errors import InputError, SolveError

if TYPE_CHECKING:
    from twin.replay.question import Question

_Plant = Annotated[
    str,
    typer.Argument(
        metavar="MODEL",
        help="A model, a co-simulation file or an SSP package.",
        autocompletion=completion.shipped("models"),
    ),
]
_History = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The plant's recorded signals, or the live twin's data folder.")
]
_Scenarios = Annotated[
    list[str] | None,
    typer.Option(
        "--scenario",
        metavar="FILE",
        help="A scenario's file or shipped name. May be repeated.",
        autocompletion=completion.shipped("models/scenarios"),
    ),
]
_Estimate = Annotated[
    bool, typer.Option("--estimate/--no-estimate", help="Take fouling from the history's sensors, which is slow.")
]
_Backend = Annotated[str, typer.Option(metavar="fmpy|pyfmi", help="The library that runs the FMUs.")]
_Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="How many cores to use. By default all.")]
_Table = "OUT.csv|.parquet"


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
    from twin.cli import replay_output
    from twin.replay import comparison, pool
    from twin.replay.question import ESTIMATED, pose

    values = options.settings_and_choices(set_)
    with options.working(options.BUILDING):
        question = pose(model, weather, history, values, hours, scenarios or (), backend, reading)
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
    with options.counting("Replaying", len(question.cases)) as progress:
        found = comparison.compare(question, output, workers or pool.cores(), progress)
    if report:
        from twin.replay.report import html

        page.write(report, html(found))
    if as_json:
        options.print_json(replay_output.as_json(found))
    else:
        replay_output.print_comparison(found)
    if found.failures:
        lines = [f"The scenario {name} failed. {error}" for name, error in found.failures.items()]
        older = [table for name, table in zip(names, tables, strict=False) if name in found.failures and table.exists()]
        raise SolveError("\n".join([*lines, *(f"{table} is still that of an earlier run." for table in older)]))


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

    from twin.cli import replay_output
    from twin.replay import comparison, pool, variation
    from twin.replay.question import pose
    from twin.replay.sweep import Sweep

    values = options.settings_and_choices(set_)
    with options.working(options.BUILDING):
        question = pose(model, weather, history, values, hours, scenarios or (), backend, reading)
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
    with options.counting("Sweeping", len(found.rows)) as progress:
        found.run(workers or pool.cores(), scheduler, progress)
    found.write(output)
    spreads = found.percentiles([each.name for each in variations if each.levels]) if samples else []
    if as_json:
        cases = [asdict(row) for row in found.rows]
        options.print_json({"cases": cases, "percentiles": spreads, "warnings": question.conditions.notes})
    else:
        replay_output.print_sweep(found, spreads)
        options.warn(question.conditions.notes)
    if failed := [row for row in found.rows if row.error]:
        first = f"{failed[0].scenario} at {replay_output.in_words(failed[0].point)}: {failed[0].error}"
        raise SolveError(f"{len(failed)} of the {len(found.rows)} cases failed. The first is {first}")


def _estimated(question: "Question", output: Path | None) -> "Question":
    from twin.replay.estimates import with_estimates

    with options.counting("Estimating", 1) as progress:
        return with_estimates(question, output, progress)


def _refuse_overwriting(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    read = {path.resolve() for path in inputs if path}
    for path in outputs:
        if path and path.resolve() in read:
            raise InputError(f"{path} is the file to replay. Choose another name for the results.")


COMMANDS = (replay, sweep)
