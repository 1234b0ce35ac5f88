"""What `twin check` says of a data file: what it understood, and a column map to go on from."""

from pathlib import Path
from typing import Any

import numpy as np

from twin.cli import options
from twin.connectors.column_draft import Survey, Surveyed, drafted, survey
from twin.connectors.reading import Reading
from twin.errors import InputError
from twin.samples import iso

_FIGURES: dict[str, Any] = {"least": np.min, "mean": np.mean, "greatest": np.max}


def check_data(path: Path, reading: Reading, draft: Path | None, as_json: bool) -> None:
    found = survey(path, reading)
    text, tags = drafted(found, path.name), [_described(found, tag) for tag in found.tags]
    if draft:
        _write(draft, text)
    if as_json:
        options.print_json({"format": found.kind, "tags": tags, "column_map": text, "warnings": found.notes})
        return
    print(f"{path.name}: {found.kind}.")
    if spans := [tag.times for tag in found.tags if tag.times is not None and len(tag.times)]:
        first, last = _time(found, min(times[0] for times in spans)), _time(found, max(times[-1] for times in spans))
        step = f", mostly {np.median(np.diff(longest)):g} s apart" if len(longest := max(spans, key=len)) > 1 else ""
        print(f"Times from {first} to {last}{step}.")
    else:
        print("There are no times: each row is a steady point.")
    if found.weather:
        print(f"Weather: {len(found.weather.times)} complete records.")
    options.print_rows(
        "Values, in the signal's unit where there is one",
        ("Tag", "Signal", "Good", "Missing", "Least", "Mean", "Greatest"),
        (
            [tag["tag"], tag["signal"] or "", str(tag["good"]), str(tag["missing"])]
            + [f"{tag[key]:.6g}" if tag["good"] else "" for key in _FIGURES]
            for tag in tags
        ),
    )
    if draft:
        print(f"Wrote a column map to {draft}. Complete it, and give it with --columns.")
    elif not reading.columns and (found.zoneless or any(tag.signal != tag.name for tag in found.tags)):
        print(f"\nA column map to complete and to give with --columns. -o MAP.toml writes it.\n\n{text}")
    options.warn(found.notes)


def _time(found: Survey, time: float) -> str:
    return iso(time).removesuffix("+00:00") if found.zoneless else iso(time)


def _described(found: Survey, tag: Surveyed) -> dict[str, Any]:
    good = tag.values[~np.isnan(tag.values)]
    first, last = (_time(found, tag.times[at]) if tag.times is not None and len(tag.times) else None for at in (0, -1))
    counts = {"good": len(good), "missing": len(tag.values) - len(good)}
    figures = {key: float(figure(good)) if len(good) else None for key, figure in _FIGURES.items()}
    return {"tag": tag.name, "signal": tag.signal, "from": first, "to": last} | counts | figures


def _write(path: Path, text: str) -> None:
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"{path} exists. Choose another name for the column map.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
