"""`twin check` for a scenario file."""

from pathlib import Path

from twin.errors import InputError

MODEL = "linhares"


def check_scenario(path: Path) -> None:
    """A scenario names no model, so its names are checked against the shipped plant."""
    from twin.replay.question import pose
    from twin.replay.scenario import read_scenario

    read_scenario(path)
    try:
        case = pose(MODEL, hours=1, scenarios=[path]).cases[-1]
    except InputError as error:
        raise InputError(f"{error} For another model: twin replay MODEL --hours 1 --scenario {path}") from None
    print(f"A sound scenario for {MODEL}: {'; '.join(case.changes) or 'it changes nothing'}.")
