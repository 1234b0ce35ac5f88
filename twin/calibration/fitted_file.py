"""Writes the fitted model: the user's own file, with its comments, and with the numbers changed."""

import os
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import tomlkit

from twin import files
from twin.calibration.calibrate import Calibration
from twin.systems import catalogue
from twin.systems.model import Model

_REMARK = re.compile(r"(^|; )(fitted|scaled|as in the data|as sized)\b.*$")


def fitted_text(model: Model, result: Calibration, target: Path, source: str) -> str:
    given = {signal.name for signal in result.data.inputs}
    changes = {
        name: (value, "as in the data" if name in given else "scaled or set")
        for name, value in result.conditions.items()
        if value != model.values.get(name, model.dae.known(name).default)
    }
    for name, item in result.parameters.items():
        low, high = item.interval_95
        remark = f"fitted, 95 % from {low:.4g} to {high:.4g}" if item.identified else "fitted, but not identified"
        changes[name] = item.value, remark
    # A design point would size its part again, and so undo the fit.
    undone = [part for part, design in model.file.design.items() if _touches(model, part, changes)]
    sizes = {name: (model.values[name], "as sized") for part in undone for name in model.file.design[part].size}

    document = tomlkit.parse("".join(_without_designs(files.read_text(model.path), undone)))
    if own := catalogue.own_source(model.file.system, model.path):
        document["system"] = f"{_seen_from(target, own)}:{model.file.system.rpartition(':')[2]}"
    values, added = document.setdefault("values", tomlkit.table()), []
    for name, (value, remark) in (sizes | changes).items():
        if not _replace(values, name, float(f"{value:.9g}"), remark):
            added.append((name, tomlkit.item(float(f"{value:.9g}")).comment(remark)))
    for name, number in added:
        values[name] = number
    label = "".join(letter if letter.isprintable() else " " for letter in source)
    head = f"# Calibrated to {label} by `twin calibrate`. Older comments describe the model that it began with.\n"
    return head + tomlkit.dumps(document)


def _touches(model: Model, part: str, changed: Collection[str]) -> bool:
    design, knowns = model.file.design[part], model.part(part, innermost=True).known_index
    return any(name in design.size or (name in knowns and name not in design.given) for name in changed)


def _without_designs(text: str, parts: Collection[str]) -> Iterator[str]:
    """The file's statements, with those of these design points turned into comments."""
    header = statement = ""
    for line in text.removesuffix("\n").split("\n"):
        statement += line + "\n"
        try:
            content = tomllib.loads(statement)
        except tomllib.TOMLDecodeError:
            continue  # it goes on in the next line
        if is_header := statement.lstrip().startswith("["):
            header = statement
        designs = tomllib.loads(header + statement * (not is_header)).get("design", {})
        drop = content and any(part in designs for part in parts)
        yield re.sub(r"(?m)^(?=.)", "# ", statement) if drop else statement
        statement = ""


def _replace(table: Any, name: str, value: float, remark: str) -> bool:
    """Wherever the name stands: as `a.b`, as `"a.b"` or in a table `a`. False if nowhere."""
    if name in table:
        table[name] = value
        trivia = getattr(table[name], "trivia", None)
        if trivia and trivia.trail:  # an inline table has no room for a comment
            old = _REMARK.sub("", trivia.comment.lstrip("# "))
            trivia.comment_ws, trivia.comment = (
                trivia.comment_ws or "    ",
                f"# {old}; {remark}" if old else f"# {remark}",
            )
        return True
    inner = (key for key in table if name.startswith(f"{key}.") and isinstance(table[key], Mapping))
    return any(_replace(table[key], name[len(key) + 1 :], value, remark) for key in inner)


def _seen_from(target: Path, path: Path) -> str:
    """Relative where the two would be moved together."""
    path, folder = path.resolve(), target.resolve().parent
    near = any(path.is_relative_to(place) for place in (folder, folder.parent) if place != place.parent)
    return (Path(os.path.relpath(path, folder)) if near else path).as_posix()
