"""The layers of a model file: tables that apply only for a structure, an objective, or a source's own conventions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from pydantic import Field

from twin import files
from twin.errors import InputError, listing, suggestion
from twin.systems import catalogue
from twin.systems.model_file import ModelFile, Tables

Choice = str | bool | int


class Layer(Tables):
    without: list[str] = Field(default_factory=list)
    """Names, with * for any text, that are taken out of the layers below. A design stays whole."""
    when: dict[str, dict[str, "Layer"]] = Field(default_factory=dict)


class Published(Layer):
    objectives: dict[str, Layer] = Field(default_factory=dict)


class WrittenFile(Published):
    system: str
    as_published: Published | None = None


@dataclass(frozen=True)
class Variant:
    """Which layers apply. `choices` replace keys of `[structure]`."""

    as_published: bool = False
    objective: str | None = None
    choices: Mapping[str, Choice] = field(default_factory=dict)
    over: Layer | None = None
    """From another file. It comes last."""

    def choosing(self, choices: Mapping[str, Choice]) -> "Variant":
        return replace(self, choices={**self.choices, **choices})


PLAIN = Variant()


def read_written(path: Path) -> WrittenFile:
    return files.parse(WrittenFile, files.read_toml(path), path)


def applied(written: WrittenFile, variant: Variant, path: Path) -> ModelFile:
    """The file, then its `as_published`, then the objective of each. Each is followed by its own `when`."""
    stack = _stack(written, variant, path) + ([variant.over] if variant.over else [])
    structure = {key: value for layer in stack for key, value in layer.structure.items()} | dict(variant.choices)
    catalogue.check_structure(written.system, structure, f"{path}: [structure]")
    content: dict[str, Any] = {}
    for layer in (inner for outer in stack for inner in _matching(outer, written.system, structure, path)):
        content = _without(content, layer.without) | {"design": content.get("design", {})}
        for key, new in layer.model_dump(include=set(Tables.model_fields), exclude_unset=True).items():
            content[key] = _merged(content.get(key), new, deep=key in ("specification", "baseline"))
    content["design"] = {part: design for part, design in content["design"].items() if design["size"]}
    return files.parse(ModelFile, content | {"system": written.system, "structure": structure}, path)


def _stack(written: WrittenFile, variant: Variant, path: Path) -> list[Layer]:
    files_: list[Published] = [written]
    if variant.as_published:
        if written.as_published is None:
            raise InputError(f"{path} has no [as_published] table, so it has no conventions of a source to switch on.")
        files_.append(written.as_published)
    if (name := variant.objective) is None:
        return list(files_)
    if name not in written.objectives:
        known = f"It has {listing(written.objectives)}." if written.objectives else "Add [objectives.NAME] to it."
        raise InputError(f"{path} has no objective '{name}'. {known}{suggestion(name, written.objectives)}")
    return [*files_, *(layer.objectives[name] for layer in files_ if name in layer.objectives)]


def _matching(layer: Layer, system: str, structure: Mapping[str, Any], path: Path) -> Iterator[Layer]:
    yield layer
    for key, by_value in layer.when.items():
        if key not in structure:
            raise InputError(f"{path}: [when.{key}] needs `{key}` in [structure].{suggestion(key, structure)}")
        for value, inner in by_value.items():
            catalogue.check_structure(system, {**structure, key: value}, f"{path}: [when.{key}.{value}]")
            if inner.structure:
                raise InputError(f"{path}: [when.{key}.{value}] cannot change [structure], on which it depends.")
        if (spelt := spelling(structure[key])) in by_value:
            yield from _matching(by_value[spelt], system, structure, path)


def spelling(choice: object) -> str:
    """As a model file and the command line have it."""
    return str(choice).lower() if isinstance(choice, bool) else str(choice)


def _merged(old: Any, new: Any, deep: bool = False) -> Any:
    """Lists grow, and an entry takes the place of the one of its name."""
    if isinstance(old, list):
        return list(dict.fromkeys(old + new))
    if isinstance(old, dict):
        return old | {key: _merged(old.get(key), item) if deep else item for key, item in new.items()}
    return new


def _without(content: Any, patterns: list[str]) -> Any:
    def kept(name: object) -> bool:
        return not (isinstance(name, str) and "." in name and any(fnmatchcase(name, each) for each in patterns))

    if isinstance(content, dict):
        return {name: _without(item, patterns) for name, item in content.items() if kept(name)}
    return [name for name in content if kept(name)] if isinstance(content, list) else content
