"""Finds and reads the TOML files that users edit."""

import codecs
import os
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from twin import mistakes
from twin.errors import InputError, listing, suggestion

_PACKAGE = Path(__file__).parent
SHIPPED = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
"""Holds models/, fmus/, connectors/ and LICENSE: inside the package when installed, beside it in a checkout."""

FORMAT = 1
"""The version of every TOML format. A file states it as `format`."""


class Table(BaseModel):
    """A TOML table. A key that is not known is an error, since it is most likely misspelt."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


_Table = TypeVar("_Table", bound=Table)


def locate(name: str | Path, folder: str, beside: Path | None = None) -> Path:
    """A path, taken from the folder of the file that names it, or the name of a shipped file."""
    shipped = {path.stem: path for path in sorted((SHIPPED / folder).glob("*.toml"))}
    if str(name) in shipped:
        return shipped[str(name)]
    path = beside.parent / name if beside else Path(name)
    if not os.path.isfile(path):  # which, unlike the method, takes a name that is too long for "no"
        raise InputError(
            f"{f'{beside}: t' if beside else 'T'}here is no file {path}, and no such name among the shipped "
            f"{folder}: {listing(shipped, 20)}.{suggestion(str(name), shipped)}"
        )
    return path


def read_text(path: Path) -> str:
    """Text as editors and spreadsheets save it: by its byte-order mark, else UTF-8, else Windows-1252."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file that can be read. Save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path) -> dict[str, Any]:
    """The file's content, without `format`."""
    text = read_text(path)
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}.{mistakes.in_syntax(text, error)}") from None
    version = content.pop("format", None)
    if version is None:
        raise InputError(f"{path} does not state its format. Begin it with the line: format = {FORMAT}")
    if type(version) is not int or version < 1:
        raise InputError(f"{path} has the format {version!r}. Write it as a whole number: format = {FORMAT}")
    if version > FORMAT:
        raise InputError(f"{path} has format {version!r}, and this version reads format {FORMAT}. Upgrade plant-twin.")
    return content


def parse(schema: type[_Table], content: dict[str, Any], where: object) -> _Table:
    try:
        return schema.model_validate(content)
    except ValidationError as error:
        problems = (mistakes.in_content(schema, item) for item in error.errors())
        raise InputError("\n".join(f"{where}: {problem}" for problem in problems)) from None


def dotted(table: Any, depth: int = 99) -> Any:
    """Nested tables as one table of dotted names, so that `a.b = 1` and `"a.b" = 1` are the same."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        deeper = isinstance(value, dict) and key.count(".") < depth
        inner = dotted(value, depth - 1 - key.count(".")) if deeper else None
        for name, item in ({f"{key}.{k}": v for k, v in inner.items()} if inner is not None else {key: value}).items():
            if name in flat:
                raise ValueError(f"{name} is given twice")
            flat[name] = item
    return flat


def by_signal(short: str | None = None) -> BeforeValidator:
    """For a table with an entry for each `part.name`. A bare text stands for the entry's key `short`."""

    def entries(table: Any) -> Any:
        table = dotted(table, depth=1)
        if short is None or not isinstance(table, dict):
            return table
        return {name: {short: entry} if isinstance(entry, str) else entry for name, entry in table.items()}

    return BeforeValidator(entries)
