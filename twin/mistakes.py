"""What is wrong in a TOML file, in words that name the remedy."""

import re
import tomllib
import unicodedata
from typing import Any

from pydantic import BaseModel

from twin.errors import suggestion

_KINDS = {
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text in quotes",
    "list": "a list in square brackets",
    "dict": "a table",
    "model": "a table",
}
_ENDS = {"minimum": "at least", "exclusiveMinimum": "above", "maximum": "at most", "exclusiveMaximum": "below"}


def in_syntax(text: str, error: tomllib.TOMLDecodeError) -> str:
    """A sentence to append for the usual slips; empty for the rest."""
    place = re.search(r"line (\d+), column (\d+)", str(error))
    if not place:
        return ""
    line, column = text.split("\n")[int(place[1]) - 1], int(place[2]) - 1
    found = line[column : column + 1]
    if not found.isascii():
        name = unicodedata.name(found, "unnamed").lower()
        return f" There stands U+{ord(found):04X} ({name}). Type the line again, with plain spaces and quotes."
    if re.match(r"\d,\d", line[max(column - 1, 0) :]):
        return " The decimal mark is a point."
    if "\\" in line[: column + 1]:
        return " Put a path with backslashes in single quotes."
    if re.search(r"=\s*$", line[:column]) and found.isalpha():
        return " Put text in quotes. The words true and false are in lower case."
    return ""


def in_content(schema: type[BaseModel], item: Any) -> str:
    """For one of pydantic's errors."""
    kind, given, place = item["type"], item["input"], [str(part) for part in item["loc"] if part != "[key]"]
    key = ".".join(place)
    if kind == "missing":
        return f"the key {key} is missing."
    if kind == "extra_forbidden":
        known = {name for name, _ in _keys(schema)}
        return f"the key {key} is not known.{suggestion(place[-1], known - {place[-1]})}"
    if kind == "literal_error":
        expected = item["ctx"]["expected"]
        hint = suggestion(str(given), re.findall(r"'([^']*)'", expected))
        return f"{key} must be {expected}, not {given!r}.{hint}"
    if kind.startswith(("greater_than", "less_than")) and (span := _span(schema, place[-1])):
        return f"{key} must be {span}, not {given}."
    if kind.endswith(("_type", "_parsing")) and (wanted := _KINDS.get(kind.partition("_")[0])):
        # What stands in the place of a text or a table is not repeated, since it may be a password.
        repeated = kind.startswith(("float", "int", "bool")) and not isinstance(given, dict | list)
        return f"{key} must be {wanted}" + f", not {given!r}" * repeated + "."
    return f"{key}: " * bool(key) + f"{item['msg'].removeprefix('Value error, ')}."


def _keys(schema: type[BaseModel]) -> list[tuple[str, Any]]:
    """Those of all its tables, each with its JSON schema."""
    whole = schema.model_json_schema()
    return [item for table in (whole, *whole.get("$defs", {}).values()) for item in table.get("properties", {}).items()]


def _span(schema: type[BaseModel], key: str) -> str:
    """Empty where several tables have this key, with different ranges."""
    spans = {
        " and ".join(f"{words} {form[end]:g}" for end, words in _ENDS.items() if end in form)
        for name, described in _keys(schema)
        for form in described.get("anyOf", [described])
        if name == key
    } - {""}
    return re.sub("at least (.*) and at most", r"from \1 to", spans.pop()) if len(spans) == 1 else ""
