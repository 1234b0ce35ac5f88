"""What a solve gives."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape

from twin.errors import suggestion
from twin.modelling.declarations import Signal
from twin.units import number


class Solution(Mapping[str, float]):
    """A steady point: signal names and their values. `warnings` says what should not be overlooked in it.

    Printed, or in a notebook, it is a table of the main results.
    """

    def __init__(self, values: Mapping[str, float], warnings: list[str], shown: Sequence[Signal] = ()) -> None:
        self._values, self.warnings, self._shown = dict(values), warnings, shown
        self._everything: Mapping[str, float] = {}
        """With the plumbing, for a solve that starts from here."""
        self._equations = ""

    def __getitem__(self, name: str) -> float:
        if name not in self._values:
            raise KeyError(f"There is no signal {name}.{suggestion(str(name), self._values)}")
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        rows = self._rows()
        width = max((len(name) for name, *_ in rows), default=0)
        lines = [f"{name:{width}} {value:>10} {unit}".rstrip() for name, value, unit, _ in rows]
        return "\n".join([*lines, self._rest(), *(f"Warning: {text}" for text in self.warnings)])

    def _repr_html_(self) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            sides = zip(("left", "right", "left", "left"), map(escape, cells), strict=True)
            return (
                "<tr>" + "".join(f'<{tag} style="text-align:{side}">{cell}</{tag}>' for side, cell in sides) + "</tr>"
            )

        head, body = row("th", ("Signal", "Value", "Unit", "Meaning")), (row("td", cells) for cells in self._rows())
        warnings = "".join(f"<p><b>Warning:</b> {escape(text)}</p>" for text in self.warnings)
        return f"{warnings}<table><thead>{head}</thead><tbody>{''.join(body)}</tbody></table><p>{self._rest()}</p>"

    def _rows(self) -> list[tuple[str, str, str, str]]:
        shown = (signal for signal in self._shown if signal.name in self._values)
        return [(s.name, number(self[s.name]), s.unit.label, s.declared.description) for s in shown]

    def _rest(self) -> str:
        return f"{len(self._rows())} of {len(self)} signals. dict() gives them all."
