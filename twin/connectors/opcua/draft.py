"""Drafts a connector file from a server's variables. A guess is only ever a comment, for a person to confirm."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import tomlkit

from twin.connectors.connector_file import Connector, Tag, TagEntry, make_tag
from twin.connectors.opcua.browse import Variable, printable
from twin.errors import InputError

_SET = "{set}"
_LEAST_LIKENESS = 0.5
_SYNONYMS = {
    "temp": "temperature",
    "t": "temperature",
    "c": "temperature",
    "kpa": "pressure",
    "press": "pressure",
    "kg": "flow",
    "kw": "power",
    "rpm": "speed",
    "rh": "humidity",
    "sp": "setpoint",
    "inlet": "in",
    "outlet": "out",
    "fuel": "gas",
    "weather": "ambient",
}
_IDLE_WORDS = {"set", "s", "pct"}


@dataclass(frozen=True)
class _Line:
    """A variable that is shared, or its like in each set."""

    path: str
    node: str
    by_set: Mapping[str, Variable]

    @property
    def example(self) -> Variable:
        return next(iter(self.by_set.values()))


def find_sets(variables: Sequence[Variable]) -> list[str]:
    """The numbers in which alone most of the paths differ."""
    numbers: dict[str, set[str]] = defaultdict(set)
    for variable in variables:
        for number in re.findall(r"\d+", variable.path):
            for template in _templates(variable.path, number):
                numbers[template].add(number)
    families = Counter(frozenset(names) for names in numbers.values() if len(names) > 1)
    best = max(families, key=lambda names: len(names) * families[names], default=None)
    return sorted(best, key=int) if best and families[best] >= 5 else []


def _templates(text: str, set_id: str) -> list[str]:
    """The text with each mention of the set replaced, and with all of them."""
    pattern = rf"(?<!\d){re.escape(set_id)}(?!\d)"
    each = [text[: found.start()] + _SET + text[found.end() :] for found in re.finditer(pattern, text)]
    return [*each, re.sub(pattern, _SET, text)] if each else []


def _lines(variables: Sequence[Variable], sets: Sequence[str], namespace: str) -> list[_Line]:
    def short(variable: Variable) -> str:
        return variable.node.removeprefix(f"nsu={namespace};")

    left, lines = {variable.path: variable for variable in variables}, []
    for variable in variables:
        if variable.path not in left:
            continue
        found = (
            (path, {s: left.get(path.replace(_SET, s)) for s in sets}) for path in _templates(variable.path, sets[0])
        )
        path, alike = next(((p, v) for p, v in found if all(v.values())), (variable.path, {sets[0]: variable}))
        by_set = {set_id: left.pop(other.path) for set_id, other in alike.items() if other}
        nodes = _templates(short(variable), sets[0]) if _SET in path else []
        fits = (n for n in nodes if all(n.replace(_SET, s) == short(other) for s, other in by_set.items()))
        lines.append(_Line(path, next(fits, short(variable)), by_set))
    return lines


def _words(text: str) -> set[str]:
    words = (
        word.lower()
        for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", text.replace("kW", "kw").replace("kPa", "kpa"))
    )
    return {_SYNONYMS.get(word, word) for word in words} - _IDLE_WORDS


def _likeness(tag: Tag, line: _Line) -> float:
    if line.example.unit and not tag.signal.declared.switch:
        try:
            make_tag(tag.signal, TagEntry(node=tag.entry.node, unit=line.example.unit))
        except InputError:
            return 0.0
    theirs = _words(line.path)
    names = (_words(tag.signal.name), _words(tag.entry.node.partition("=")[2]))
    return max(2 * len(ours & theirs) / max(len(ours) + len(theirs), 1) for ours in names)


def _entry(node: str, unit: str | None) -> str:
    text = json.dumps(node, ensure_ascii=False)
    return f"{{ node = {text}, unit = {json.dumps(unit, ensure_ascii=False)} }}" if unit else text


def _remark(line: _Line) -> str:
    return printable(f"{line.path}: {line.example.value} {line.example.unit or ''}").strip()


def draft(template: Connector, head: Mapping[str, object], variables: Sequence[Variable], sets: Sequence[str]) -> str:
    """`head` has the keys before the tags, but for the sets and the namespace. The signals are the template's."""
    variables = [variable for variable in variables if variable.numeric]
    if not variables:
        raise InputError("The server shows no variable with a number. Check the login's rights, and --under.")
    ((namespace, _),) = Counter(variable.node[4:].partition(";")[0] for variable in variables).most_common(1)
    sets = list(sets) or find_sets(variables) or ["1"]
    lines = _lines(variables, sets, namespace)
    known = {name: line for name, tag in template.tags.items() for line in lines if line.node == tag.entry.node}
    chosen = dict(known)
    pairs = [(_likeness(tag, line), name, line) for name, tag in template.tags.items() for line in lines]
    for likeness, name, line in sorted(pairs, key=lambda pair: -pair[0]):
        if likeness >= _LEAST_LIKENESS and name not in chosen and line not in chosen.values():
            chosen[name] = line

    server = head["opcua"]
    assert isinstance(server, dict)
    text = [
        "# A draft. Confirm each guess and remove its #, map the rest, then run `twin check` on this file.",
        tomlkit.dumps({"format": 1, **head, "sets": sets, "opcua": {**server, "namespace": namespace}}),
        "[tags]",
    ]
    exceptions = defaultdict(list)
    for name, tag in template.tags.items():
        if (match := chosen.get(name)) is None:
            text.append(f'# {name} = ""    # not found: {tag.signal.declared.description}')
            continue
        unit = match.example.unit or (tag.entry.unit if name in known else None)
        unit = None if unit == tag.signal.unit.label or tag.signal.declared.switch else unit
        if name in known:
            scaled = (tag.entry.scale, tag.entry.offset) != (None, None)
            inline = tomlkit.inline_table()
            inline.update(tag.entry.model_dump(exclude_none=True))
            text.append(f"{name} = {inline.as_string() if scaled else _entry(match.node, unit)}    # {_remark(match)}")
            continue
        text.append(f"# {name} = {_entry(match.node, unit)}    # a guess: {_remark(match)}")
        for set_id, other in match.by_set.items():
            if (node := other.node.removeprefix(f"nsu={namespace};")) != match.node.replace(_SET, set_id):
                exceptions[set_id].append(f"# {name} = {_entry(node, unit)}    # a guess: {printable(other.path)}")
    if rest := [line for line in lines if line not in chosen.values()]:
        text += ["", "# The server's other variables:", *(f"#   {_entry(o.node, None)}    {_remark(o)}" for o in rest)]
    for set_id, entries in exceptions.items():
        text += ["", f"[exceptions.{set_id}]", *entries]
    return "\n".join([*text, ""])
