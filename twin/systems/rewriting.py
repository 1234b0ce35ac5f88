"""Writes a model file with other numbers: the user's own file, with its comments, where its layers allow that."""

import os
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import InlineTable

from twin import files
from twin.systems import catalogue
from twin.systems.layers import PLAIN, WrittenFile, applied
from twin.systems.model import Model
from twin.systems.model_file import ModelFile, Specification

_REMARK = re.compile(r"(^|; )(fitted, (95 %|but not).*|scaled or set|as in the data|as sized|optimised)$")


def rewritten(model: Model, changes: Mapping[str, tuple[float, str]], target: Path) -> str:
    """Each change is a value and a remark. What would size a changed part again gives way to the sizes that it made."""
    file = model.file
    undone = [part for part in file.design if _touches(model, part, changes)]
    frozen = (*(name for part in undone for name in file.design[part].size), *file.specification.size)
    sizes = {name: (model.values[name], "as sized") for name in frozen}
    numbers = {name: (float(f"{value:.9g}"), remark) for name, (value, remark) in (sizes | dict(changes)).items()}
    own = catalogue.own_source(file.system, model.path)
    wanted = file.model_copy(
        update={
            "system": f"{_seen_from(target, own)}:{file.system.rpartition(':')[2]}" if own else file.system,
            "values": file.values | {name: value for name, (value, _) in numbers.items()},
            "design": {part: design for part, design in file.design.items() if part not in undone},
            "specification": Specification(),
        }
    )
    text = _edited(files.read_text(model.path), wanted, undone, numbers)
    content = {key: value for key, value in tomllib.loads(text).items() if key != "format"}
    if applied(files.parse(WrittenFile, content, target), PLAIN, target) == wanted:
        return text
    return tomlkit.dumps(
        {"format": files.FORMAT, **wanted.model_dump(exclude_defaults=True, exclude={"vary", "choose"})}
    )


def _edited(text: str, wanted: ModelFile, undone: Collection[str], numbers: Mapping[str, tuple[float, str]]) -> str:
    document: Any = tomlkit.parse(_without_designs(text, undone))
    if document["system"] != wanted.system:
        document["system"] = wanted.system
    for key, value in wanted.structure.items():
        if document.setdefault("structure", tomlkit.table()).get(key) != value:
            document["structure"][key] = value
    values = document.setdefault("values", tomlkit.table())
    new = {name: entry for name, entry in numbers.items() if not _replace(values, name, *entry)}
    return _added(tomlkit.dumps(document), new)


def _touches(model: Model, part: str, changed: Collection[str]) -> bool:
    design, knowns = model.file.design[part], model.part(part, innermost=True).known_index
    return any(name in design.size or (name in knowns and name not in design.given) for name in changed)


def _statements(text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each line, or the lines of one long value, with what it says under its header. A comment says nothing."""
    header = statement = ""
    for line in text.removesuffix("\n").split("\n"):
        statement += line + "\n"
        try:
            content = tomllib.loads(statement)
        except tomllib.TOMLDecodeError:
            continue  # it goes on in the next line
        if is_header := statement.lstrip().startswith("["):
            header = statement
        yield statement, content if is_header or not content else tomllib.loads(header + statement)
        statement = ""


def _without_designs(text: str, parts: Collection[str]) -> str:
    return "".join(
        re.sub(r"(?m)^(?=.)", "# ", statement) if content.get("design", {}).keys() & set(parts) else statement
        for statement, content in _statements(text)
    )


def _added(text: str, new: Mapping[str, tuple[float, str]]) -> str:
    """At the end of the `[values]` table, in the first spelling that TOML allows there."""
    if not new:
        return text
    lines, contents = (list(part) for part in zip(*_statements(text), strict=True))
    if {"values": {}} in contents:
        begin = contents.index({"values": {}})
        end = next((at for at in range(begin + 1, len(lines)) if lines[at].lstrip().startswith("[")), len(lines))
        end = 1 + max(at for at in range(begin, end) if contents[at])
        for quote in ("", '"'):
            block = [f"{quote}{name}{quote} = {value!r}    # {remark}\n" for name, (value, remark) in new.items()]
            with suppress(tomllib.TOMLDecodeError):
                tomllib.loads(changed := "".join([*lines[:end], "\n", *block, *lines[end:]]))
                return changed
    document: Any = tomlkit.parse(text)
    document["values"].update({name: value for name, (value, _) in new.items()})
    return tomlkit.dumps(document)


def _replace(table: Any, name: str, value: float, remark: str, inline: bool = False) -> bool:
    """Wherever the name stands: as `a.b`, as `"a.b"` or in a table `a`. False if nowhere."""
    inline = inline or isinstance(table, InlineTable)
    if name in table:
        old, number = table[name].trivia, tomlkit.item(value)
        if not inline:  # where there is no room for a comment
            kept = _REMARK.sub("", old.comment.lstrip("# "))
            old.comment_ws, old.comment = old.comment_ws or "    ", f"# {kept}; {remark}" if kept else f"# {remark}"
        table[name] = number
        return True
    inner = (key for key in table if name.startswith(f"{key}.") and isinstance(table[key], Mapping))
    return any(_replace(table[key], name[len(key) + 1 :], value, remark, inline) for key in inner)


def _seen_from(target: Path, path: Path) -> str:
    """Relative where the two would be moved together."""
    path, folder = path.resolve(), target.resolve().parent
    near = any(path.is_relative_to(place) for place in (folder, folder.parent) if place != place.parent)
    return (Path(os.path.relpath(path, folder)) if near else path).as_posix()
