"""`twin.optimise`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from twin.connectors.reading import Reading
from twin.errors import InputError
from twin.studies import search
from twin.studies.programme import Hour


def optimise(
    model: str | Path,
    objective: str,
    values: Mapping[str, float | str] | None = None,
    *,
    as_published: bool = False,
    weather: str | Path | None = None,
    typical: int = 6,
    seed: int = 0,
    starts: int = search.STARTS,
    **reading: str,
) -> search.Optimum:
    """The design study of `twin optimise`, for one of the model file's objectives. What `values` give is not varied.

    With `weather`, one set of sizes serves that many `typical` hours of it. Further keywords are the flags for reading
    that file, such as `time_zone`. Raises `InputError` or `SolveError`.
    """
    for name, count, least in (("typical", typical, 1), ("starts", starts, 1), ("seed", seed, 0)):
        if not isinstance(count, int) or count < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {count!r}.")
    (how := Reading.of(reading)).require_one_of(weather)
    hours = search.ONE_POINT if weather is None else _hours(Path(weather), typical, how)
    return search.optimise(model, objective, values, as_published=as_published, hours=hours, seed=seed, starts=starts)


def _hours(weather: Path, count: int, reading: Reading) -> Sequence[Hour]:
    from twin.connectors.weather_file import read_weather  # which takes long to import
    from twin.studies.typical import typical_hours

    return typical_hours(read_weather(weather, reading), count)
