"""`twin check` for a scenario file."""

from pathlib import Path

MODEL = "linhares"


def check_scenario(path: Path) -> None:
    """A scenario names no model, so its names are checked against the shipped plant."""
    from twin.replay.question import pose

    case = pose(MODEL, hours=1, scenarios=[path]).cases[-1]
    print(f"A sound scenario for {MODEL}: {'; '.join(case.changes) or 'it changes nothing'}.")
