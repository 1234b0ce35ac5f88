"""What a solve gives."""

from collections.abc import Iterator, Mapping

from twin.errors import suggestion


class Solution(Mapping[str, float]):
    """A steady point: signal names and their values. `warnings` says what should not be overlooked in it."""

    def __init__(self, values: Mapping[str, float], warnings: list[str]) -> None:
        self._values, self.warnings = dict(values), warnings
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
        return f"Solution({self._values!r})"
