"""The command that runs the estimator over a file."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.options import AsJson, ModelName, Settings
from twin.cli.reading import with_reading
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.errors import InputError
from twin.samples import iso


@with_reading
def estimate(
    model: ModelName,
    history: Annotated[Path, typer.Argument(metavar="HISTORY", help="Recorded sensors: a table, or a twin's data.")],
    set_: Settings = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT.csv", help="Write a row for each time. Or .parquet.")
    ] = None,
    as_json: AsJson = False,
    reading: Reading = AS_IT_SAYS,
) -> None:
    """Run the live estimator over recorded sensors: the margin with its sigma, health, and suspect sensors.

    Example: twin estimate linhares sensors.csv -o estimates.csv
    """
    from twin.connectors.history_file import read_history
    from twin.connectors.table import table_writer
    from twin.estimation import recorded
    from twin.fmi.plan import load_plan
    from twin.replay.scenario import chosen

    if output and history.resolve() == output.resolve():
        raise InputError(f"{output} is the history. Choose another name for the results.")
    with options.working(options.BUILDING):
        plan, fixed = chosen(load_plan(model), options.settings_and_choices(set_))
    summary = recorded.Summary()
    records = read_history(history, reading, recorded.usable_signals(plan.own_model))
    rows = recorded.estimate(plan, records, {**records.fixed, **fixed}, summary)
    with table_writer(output) as write, options.counting("Estimating", records.rows) as progress:
        for time, row in rows:
            write(time, row)
            progress(summary.rows)
    findings = [asdict(f) | {"since": iso(f.since), "until": iso(until)} for f, until in summary.findings.values()]
    if as_json:
        options.print_json({**vars(summary), "findings": findings, "losses": [asdict(loss) for loss in summary.losses]})
        return
    least = "never known" if summary.least_margin_K is None else f"{summary.least_margin_K:.1f} K at the least"
    print(f"{summary.rows} samples. The margin was {least}, and unknown in {summary.margin_unknown_rows}.")
    for finding in findings:
        print(f"From {finding['since']} to {finding['until']}: {finding['text']}")
    if not findings:
        print("No findings.")
    if losses := [loss for loss in summary.losses if abs(loss.kW) >= 0.05]:
        money = losses[0].USD_h is not None
        options.print_rows(
            "Lost against the clean plant, at the end",
            ("Cause", "kW", "±", "US$/h", "±")[: 5 if money else 3],
            ((s.cause, s.kW, s.sigma_kW, s.USD_h or 0.0, s.sigma_USD_h or 0.0)[: 5 if money else 3] for s in losses),
        )
    options.warn(summary.warnings)


COMMANDS = (estimate,)
