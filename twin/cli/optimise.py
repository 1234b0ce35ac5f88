"""The command of the design studies."""

from dataclasses import asdict
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.analysis import DeadState, Report, check
from twin.cli.options import AsJson, AsPublished, ModelName, Settings


def optimise(
    model: ModelName,
    objective: Annotated[str, typer.Option(metavar="NAME", help="One of the model file's objectives.")],
    set_: Settings = None,
    as_published: AsPublished = False,
    seed: Annotated[int, typer.Option(min=0, help="Of the random starts.")] = 0,
    starts: Annotated[int, typer.Option(min=1, max=1000, help="How many in each structure.")] = 2,
    as_json: AsJson = False,
    dead_state: DeadState = 25,
    report: Report = None,
) -> None:
    """Choose and size a machine. What --set gives is not varied.

    Example: twin optimise chiller-50kw --objective area
    """
    from twin.studies.search import optimise

    check(report, dead_state)
    values = options.settings_and_choices(set_)
    with options.working() as tell:
        found = optimise(model, objective, values, as_published=as_published, seed=seed, starts=starts, progress=tell)
    solution = found.values
    if report:
        from twin.reports.page import write
        from twin.studies.report import of_study

        write(report, of_study(found, dead_state))
    if as_json:
        options.print_json(
            {
                "objective": found.objective,
                "values": dict(solution),
                "structure": found.model.file.structure,
                "active": [asdict(limit) for limit in found.best.active],
                "warnings": solution.warnings,
            }
        )
        return
    options.print_signals(found.model, solution, [*found.best.sizes, *(s.name for s in found.model.shown)])
    options.warn(solution.warnings)


COMMANDS = (optimise,)
