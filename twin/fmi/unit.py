"""What the master knows of a unit, whoever made it and whichever back end runs it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from twin.maths import Vector
from twin.units import Unit as Measure


@dataclass(frozen=True)
class Terminal:
    """A scalar variable of a unit. Whole numbers and truth values pass as floats."""

    name: str
    causality: str
    measure: Measure | None
    """None where the unit does not say, or gives a name without a definition."""
    difference: bool = False
    """Whether it is a difference, to which a unit's offset does not apply."""
    nominal: float = 1.0
    needs: frozenset[str] = frozenset()
    """For an output, the inputs that act on it at once."""
    fixed: bool = False
    """Whether it can be set only before the run."""
    reference: int = 0
    type: str = "Real"


class Slave(Protocol):
    """A running instance. Every failure is a `SolveError` that carries the unit's own message."""

    def writer(self, terminals: Sequence[Terminal]) -> Callable[[Vector], None]: ...

    def reader(self, terminals: Sequence[Terminal]) -> Callable[[], Vector]: ...

    def begin_initialisation(self, time: float) -> None: ...

    def end_initialisation(self) -> None: ...

    def step(self, time: float, duration: float) -> None: ...

    def mark(self) -> None:
        """Remember the present state."""

    def roll_back(self) -> None:
        """Return to the last mark."""

    def save(self) -> bytes:
        """The present state, in a form that outlives this process."""

    def load(self, saved: bytes) -> None: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class Native:
    """The addresses that C needs to call an instance of one of our own FMI 2 FMUs."""

    address: Callable[[str], int]
    """Of a function, by its name."""
    instance: int
    state: int
    """Where the slave keeps its mark."""
    log: Callable[[], list[str]]


@dataclass
class Unit:
    name: str
    terminals: dict[str, Terminal]
    slave: Slave
    can_roll_back: bool = True
    can_save: bool = True
    can_vary_step: bool = True
    answers_at_once: bool = True
    """Whether outputs may be read straight after inputs are set. FMI 2 does not promise that."""
    has_states: bool = True
    native: Native | None = None
