"""The command of the design studies."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from twin.cli import completion, options
from twin.cli.analysis import DeadState, Report, check
from twin.cli.appraisal import appraised, print_appraisal
from twin.cli.options import AsJson, AsPublished, ModelName, Settings, WeatherFile
from twin.cli.reading import with_reading
from twin.connectors.reading import Reading
from twin.errors import InputError, SolveError

if TYPE_CHECKING:
    from twin.studies.search import Optimum


@with_reading
def optimise(
    model: ModelName,
    objective: Annotated[
        str,
        typer.Option(metavar="NAME", help="One of the model file's objectives.", autocompletion=completion.objectives),
    ],
    reading: Reading,
    set_: Settings = None,
    as_published: AsPublished = False,
    weather: WeatherFile = None,
    typical: Annotated[int, typer.Option(min=1, max=100, help="How many typical hours stand for the weather.")] = 6,
    sweep: Annotated[
        str | None, typer.Option(metavar="NAME=A,B,...", help="A trade-off curve: one study for each value.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the design as a model file.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of the random starts.")] = 0,
    starts: Annotated[int, typer.Option(min=1, max=1000, help="How many in each structure.")] = 2,
    as_json: AsJson = False,
    dead_state: DeadState = 25,
    report: Report = None,
) -> None:
    """Choose and size a machine. What --set gives is not varied.

    Example: twin optimise chiller-50kw --objective area
    """
    from twin import files
    from twin.reports import page
    from twin.studies import search
    from twin.studies.design_file import design_text
    from twin.studies.typical import typical_hours

    values, swept = options.settings_and_choices(set_), _swept(sweep)
    check(report, dead_state)
    if swept and (output or report):
        raise InputError("--sweep gives several designs, so it goes without --output and --report.")
    if output:
        if output.exists() and output.samefile(files.locate(model, "models")):
            raise InputError(f"{output} is the model itself. Write the design to another file.")
        page.check_path(output, ".toml")
    reading.require_one_of(weather)
    climate = options.weather_or_generated(weather, reading) if weather else None
    hours, notes = (typical_hours(climate, typical), climate.notes) if climate else (search.ONE_POINT, [])
    with options.working(options.BUILDING) as tell:
        study = partial(
            search.optimise, as_published=as_published, hours=hours, seed=seed, starts=starts, progress=tell
        )
        curve: list[tuple[dict[str, Any], Optimum | None]] = []
        for step in swept:
            try:
                curve.append((step, study(model, objective, values | step)))
            except SolveError:
                curve.append((step, None))
        found = None if swept else study(model, objective, values)
    if found is None:
        _print_curve(curve, notes, as_json)
        return
    if output:
        page.write(output, design_text(found, output))
    if report:
        from twin.studies.report import of_study

        page.write(report, of_study(found, dead_state))
    if as_json:
        options.print_json(_as_json(found, notes))
    else:
        _print(found)
        options.warn(notes + found.values.warnings)


def _swept(sweep: str | None) -> list[dict[str, Any]]:
    name, _, texts = (sweep or "").partition("=")
    if sweep is not None and not (name and texts):
        raise InputError(f"--sweep {sweep} must have the form NAME=A,B,C.")
    return [options.settings_and_choices([f"{name}={text}"]) for text in texts.split(",") if sweep]


def _as_json(found: "Optimum", notes: list[str]) -> dict[str, Any]:
    solution = found.values
    return {
        "objective": found.objective,
        "values": appraised(solution),
        "structure": found.model.file.structure,
        "absent": found.trial.absent,
        "active": [asdict(limit) for limit in found.best.active],
        "tried": [asdict(trial) for trial in found.trials],
        "warnings": notes + solution.warnings,
    }


def _print(found: "Optimum") -> None:
    model, solution = found.model, found.values
    goal = model.dae.signal(model.file.minimise or model.file.maximise)
    varied = (name for name in model.file.vary if name not in found.fixed)
    options.print_signals(model, solution, [goal.name, *(s.name for s in model.shown), *found.best.sizes, *varied])
    if len(found.hours) > 1:
        print(f"Results are weighted means of {len(found.hours)} hours. The limits hold in each of them.")
    if len(found.trials) > 1:
        print()
        rows = (
            (
                each.name,
                "none found" if each.objective is None else options.number(each.objective),
                "chosen" * (each is found.trial),
            )
            for each in found.trials
        )
        options.print_rows("Structures", ("Structure", goal.unit.label, ""), rows)
    if found.best.active:
        print()
        rows_ = ((limit.name, limit.side, limit.value, limit.price) for limit in found.best.active)
        options.print_rows(
            "At a limit", ("Signal", "End", "Value", f"Easing it by one gains, {goal.unit.label}"), rows_
        )
    print_appraisal(solution)


def _print_curve(curve: list[tuple[dict[str, Any], "Optimum | None"]], notes: list[str], as_json: bool) -> None:
    designs = [found for _, found in curve if found]
    if not designs:
        raise SolveError("No design was found that keeps the limits, at any of the values of --sweep.")
    if as_json:
        steps = [{"set": step, **(_as_json(found, notes) if found else {"objective": None})} for step, found in curve]
        options.print_json({"sweep": steps})
        return
    model, solutions = designs[0].model, [found.values if found else {} for _, found in curve]
    names = dict.fromkeys([model.file.minimise or model.file.maximise, *(signal.name for signal in model.shown)])
    rows = ((name, *(options.number(each[name]) if name in each else "none" for each in solutions)) for name in names)
    headings = (
        f"{value:g}" if isinstance(value, float) else str(value) for step, _ in curve for value in step.values()
    )
    options.print_rows(model.file.title or model.name, (*curve[0][0], *headings), rows)
    options.warn(dict.fromkeys(text for found in designs for text in notes + found.values.warnings))


COMMANDS = (optimise,)
