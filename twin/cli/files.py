"""Commands that make or check files."""

import shutil
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from twin.cli import completion, options
from twin.cli.reading import with_reading
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.errors import InputError


class Platform(StrEnum):
    LINUX = "linux"
    WINDOWS = "windows"
    MACOS = "macos"


def export(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL", help="A model, or a co-simulation file.", autocompletion=completion.shipped("models")
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write into.")],
    fmi: Annotated[int, typer.Option(min=2, max=3, metavar="2|3", help="The version of the FMI standard.")] = 2,
    steady: Annotated[bool, typer.Option("--steady", help="Solve the steady equations at each step.")] = False,
    platform: Annotated[
        list[Platform] | None, typer.Option(help="May be repeated. By default, this machine's.")
    ] = None,
    ssp: Annotated[bool, typer.Option("--ssp", help="Also write the connected units as an SSP package.")] = False,
) -> None:
    """Write native FMUs: the whole model, and each of its units.

    Example: twin export linhares -o fmus --platform linux --platform windows --ssp
    """
    from twin.fmi.bundle import bundle
    from twin.fmi.export import Options
    from twin.fmi.plan import load_plan

    chosen = (
        Options(fmi, steady, tuple(sorted({item.value for item in platform}))) if platform else Options(fmi, steady)
    )
    with options.working(options.BUILDING) as tell:
        plan = load_plan(model)
        tell("Compiling." + " The first time for Windows takes minutes." * ("windows" in chosen.platforms))
        written = bundle(plan, chosen, output, ssp)
    print(*written, sep="\n")


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put them.")]) -> None:
    """Copy the shipped model, co-simulation and connector files, for editing.

    Example: twin init my-plant
    """
    from twin.files import SHIPPED

    shipped = [path for name in ("models", "fmus", "connectors") for path in sorted((SHIPPED / name).rglob("*"))]
    copies = {folder / path.relative_to(SHIPPED): path for path in shipped if path.suffix in (".toml", ".py")}
    try:
        for target, source in copies.items():
            if target.exists():
                print(f"{target} exists, and is left as it is")
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            print(shutil.copyfile(source, target))
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}.") from None


@with_reading
def check(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="A model, co-simulation, connector, scenario, SSP, column map or data file."
        ),
    ],
    offline: Annotated[bool, typer.Option("--offline", help="Do not ask a connector file's server.")] = False,
    draft: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="MAP.toml", help="For a data file, write a column map.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="For a data file, print one JSON object.")] = False,
    reading: Reading = AS_IT_SAYS,
) -> None:
    """Check a file, and say what it holds. A third party's FMU is loaded, which runs its code.

    Example: twin check my-plant/connectors/linhares.toml
    """
    from twin import files

    path = Path(file) if (Path(file) / "twin.sqlite").is_file() else files.locate(file, "models")
    if path.suffix.lower() not in (".toml", ".ssp"):
        from twin.cli.check_data import check_data

        check_data(path, reading, draft, as_json)
    elif draft or as_json or reading != AS_IT_SAYS:
        raise InputError(f"{path} is not a data file, which is all that those options are for. Leave them out.")
    else:
        _check_settings(path, offline)


def _check_settings(path: Path, offline: bool) -> None:
    from twin import files
    from twin.fmi.cosimulation import CoSimulation
    from twin.fmi.plan import load_plan
    from twin.systems.model import load

    content = files.read_toml(path) if path.suffix.lower() == ".toml" else {"ssp": path}
    if content.keys() & {"opcua", "tags", "plant"}:
        from twin.cli.check_connector import check_connector

        check_connector(path, offline)
    elif content.keys() & {"influxdb", "users", "tokens"}:
        from twin.cli.admin import check_settings

        check_settings(path)
    elif content.keys() & {"columns", "time_zone", "date_order"}:
        from twin.connectors.column_map import load_column_map

        print(f"A sound column map, of {len(load_column_map(str(path)).columns)} signals.")
    elif "technologies" in content:
        from twin.studies.comparison_file import read_comparison

        print(
            f"A comparison of {len(read_comparison(path, {})[1].technologies)} technologies. `twin compare` sizes them."
        )
    elif content.keys() & {"model", "ssp", "units"}:
        with options.working(options.BUILDING):
            running = CoSimulation(load_plan(path))
        with running:
            master = running.master
            running.advance(master.stepping.step_s)
            print(f"A sound co-simulation: {len(master.units)} units and {len(master.connections)} connections.")
            options.warn(master.notes)
    elif "system" not in content and content.keys() & {
        "values",
        "factors",
        "events",
        "chiller",
        "follow_advice",
        "structure",
    }:
        from twin.cli.check_scenario import check_scenario

        check_scenario(path)
    else:
        with options.working(options.BUILDING):
            model = load(path)
            solution = model.solve()
        print(f"A sound model: {len(model.dae.states)} states, and it solves at its own values.")
        for name in (name for design in model.file.design.values() for name in design.size):
            print(f"Sized: {name} = {options.number(solution[name])}")
        options.warn(solution.warnings)


COMMANDS = (export, init, check)
