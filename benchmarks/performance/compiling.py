"""From a coil's components to its equations and their Jacobian: what loading a model does when the cache lacks it."""

from collections.abc import Iterator
from functools import partial

from timing import Row, cpu, duration, in_turn, rounded

from twin.components.coil import Coil
from twin.modelling.compile import compile_model


def _compile(cells: int) -> object:
    return compile_model(Coil(cells), "coil").jacobian


def rows() -> Iterator[Row]:
    (least,) = in_turn(partial(_compile, 10))
    yield Row("Flatten and compile a coil of 10 cells", duration(least), "", "", "", True)
    for cells in (100, 1000):
        seconds = cpu(partial(_compile, cells))
        growth = seconds / cells / (least / 10)
        result = f"{rounded(growth)} times as long per cell"
        yield Row(f"The same, {cells:,} cells", duration(seconds), "10 cells", result, "At most 2 times", growth <= 2)
