"""The command that fits a model to data."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from twin.cli import options
from twin.cli.options import AsJson, ModelName, Settings
from twin.cli.reading import with_reading
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.errors import InputError, SolveError

if TYPE_CHECKING:
    from twin.calibration.calibrate import Calibration
    from twin.calibration.findings import Fitted


@with_reading
def calibrate(
    model: ModelName,
    data: Annotated[Path, typer.Argument(metavar="DATA", help="Steady points, a data-sheet point or a time series.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FITTED.toml", help="The model file to write.")],
    free: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Fit this in place of the usual ones. May be repeated.")
    ] = None,
    set_: Settings = None,
    size: Annotated[
        float | None,
        typer.Option(metavar="FACTOR", help="The machine's size over the model's. By default it is found."),
    ] = None,
    steady: Annotated[
        bool | None, typer.Option("--steady/--dynamic", help="How to take timed rows. By default, by their spacing.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="F.png|svg|pdf", help="The parity plot. By default FITTED-parity.png.")
    ] = None,
    as_json: AsJson = False,
    reading: Reading = AS_IT_SAYS,
) -> None:
    """Fit a model to measurements or to a data sheet, and say how well the data determine it.

    Example: twin calibrate cooling-tower points.csv -o our-tower.toml
    """

    from twin import cache
    from twin.calibration import calibrate as calibration
    from twin.calibration.fitted_file import fitted_text
    from twin.calibration.measurements import offered
    from twin.calibration.parity import parity_plot
    from twin.connectors.history_file import read_history
    from twin.systems.model import load

    if output.suffix.lower() != ".toml":
        raise InputError(f"{output} must end in .toml: it will be a model file.")
    plot = plot or output.with_name(f"{output.stem}-parity.png")
    if plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{plot} must end in .png, .svg or .pdf.")
    if size is not None and not 1e-4 <= size <= 1e4:
        raise InputError(f"--size must be from 0.0001 to 10000, not {size:g}.")
    with options.working(options.BUILDING):
        loaded = load(model)
    request = calibration.Request(options.settings(set_), free or (), size, steady)
    if output.resolve() in (loaded.path.resolve(), data.resolve(), Path(reading.columns or "").resolve()):
        raise InputError(f"{output} is one of the files to read. Choose another name for the fitted model.")
    with options.working("Fitting"):
        result = calibration.calibrate(loaded, read_history(data, reading, offered(loaded.dae), timed=False), request)
    contents = {
        plot: parity_plot(result, plot.suffix.lower()[1:]),
        output: fitted_text(loaded, result, output, data.name).encode(),
    }
    for path, content in contents.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            cache.write(path, content)
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    try:
        warnings = result.warnings + [f"In the fitted model, {text}" for text in load(output).solve().warnings]
    except SolveError as error:
        warnings = [*result.warnings, f"The fitted model does not solve at its file's own inputs. {error}"]
    if not as_json:
        _print(result)
        print(f"Wrote {output} and {plot}.")
        options.warn(warnings)
        return
    options.print_json(
        {
            "model": str(output),
            "parity_plot": str(plot),
            "points": len(result.data),
            "size_factor": result.size,
            "parameters": {name: asdict(item) for name, item in result.parameters.items()},
            "not_identified": [name for name, item in result.parameters.items() if not item.identified],
            "errors": {name: asdict(item) for name, item in result.agreement.items()},
            "held_out_by": result.held_out_by,
            "warnings": warnings,
        }
    )


def _verdict(item: "Fitted") -> str:
    if item.confounded_with:
        return f"no: it trades against {', '.join(item.confounded_with)}"
    return "yes" if item.identified else "no: the data say little of it"


def _print(result: "Calibration") -> None:
    if result.size != 1:
        print(f"The machine is {result.size:g} times the model's size: areas, flows and ratings were scaled first.\n")
    options.print_rows(
        "Parameters",
        ("Name", "Start", "Fitted", "95 % from", "to", "Identified"),
        ((name, p.start, p.value, *p.interval_95, _verdict(p)) for name, p in result.parameters.items()),
    )
    if not all(item.identified for item in result.parameters.values()):
        print("What is not identified rests on its start, and so do results that were not measured.")
    options.print_rows(
        f"\nRoot-mean-square errors. Held out: {result.held_out_by or 'none, for want of points'}",
        ("Result", "Points", "Before", "Fitted", "Held out"),
        (
            (name, str(a.points), *("" if rms is None else rms for rms in (a.rms_before, a.rms, a.rms_held_out)))
            for name, a in result.agreement.items()
        ),
    )


COMMANDS = (calibrate,)
