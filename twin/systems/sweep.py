"""Many steady points of one model, as a table."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from twin.errors import InputError, TwinError, listing
from twin.maths import Vector

if TYPE_CHECKING:
    from twin.systems.model import Model

Columns = Mapping[str, list[Any]]


def sweep(model: "Model", values: Mapping[str, Any] | pd.DataFrame, rate: bool) -> pd.DataFrame:
    given = {str(name): value for name, value in values.items()}
    if varied := [name for name in given if name in model.file.structure and np.ndim(given[name])]:
        raise InputError(f"{varied[0]} chooses the structure, so it takes one value for the whole sweep.")
    model, numbers = model.chosen(given)
    columns, count = _columns(numbers)
    table = (_sized if model.file.specification.size and not rate else _rated)(model, columns, count)
    frame = pd.DataFrame(table[:, [model.dae.index[name] for name in model.listed]], columns=model.listed)
    frame["warnings"] = _warnings(model, table, columns)
    return frame.set_axis(values.index) if isinstance(values, pd.DataFrame) else frame


def _columns(values: Mapping[str, Any]) -> tuple[Columns, int]:
    arrays = {name: np.asarray(value, dtype=object) for name, value in values.items()}
    lengths = {name: len(array) for name, array in arrays.items() if array.ndim}
    if len(set(lengths.values())) > 1 or any(array.ndim > 1 for array in arrays.values()):
        shapes = listing(f"{name} has {' × '.join(map(str, arrays[name].shape))}" for name in lengths)
        raise InputError(f"Give each name one value, or a flat list as long as the others: {shapes}.")
    count = next(iter(lengths.values()), 1)
    return {name: np.broadcast_to(array, count).tolist() for name, array in arrays.items()}, count


def _rated(model: "Model", columns: Columns, count: int) -> Vector:
    dae, rating = model.dae, model.rating
    points, rows = np.tile(rating.parameters({}), (count, 1)), list[Vector]()
    for name, column in columns.items():
        signal, checked = dae.known(name), list[float]()
        with _row_blamed(columns, checked):
            checked.extend(map(signal.checked, column))
        points[:, dae.known_index[name]] = signal.unit.to_si(np.array(checked))
    with _row_blamed(columns, rows):
        rows.extend(rating.in_turn(points) if count else ())
    table = np.reshape(rows, (count, len(dae.signals)))
    for row in np.flatnonzero(~np.isfinite(table).all(axis=1)):
        with _row_blamed(columns, rows[:row]):
            rating.require_numbers(table[row])
    table = dae.from_si(table)
    for name, value in {**model.values, **columns}.items():  # as they were written, free of their units' round-off
        table[:, dae.index[name]] = np.asarray(value, dtype=float)
    return table


def _sized(model: "Model", columns: Columns, count: int) -> Vector:
    named, rows = None, list[list[float]]()
    with _row_blamed(columns, rows):
        for row in range(count):
            named = model.specified({name: column[row] for name, column in columns.items()}, named)
            rows.append(list(named.values()))
    return np.reshape(rows, (count, len(model.dae.signals)))


def _warnings(model: "Model", table: Vector, columns: Columns) -> list[str]:
    ends = [end for limit in model.file.limits.values() for end in (limit.min, limit.max) if isinstance(end, str)]
    names = [*model.watched, *ends]
    rows = table[:, [model.dae.index[name] for name in names]].tolist()
    found = (model.warnings(dict(zip(names, row, strict=True))) if names else [] for row in rows)
    doubted = {
        name: column for name, column in columns.items() if column and model.doubts({name: max(map(float, column))})
    }
    doubts = (model.doubts({name: column[row] for name, column in doubted.items()}) for row in range(len(table)))
    return ["\n".join(texts + model.file.notes + more) for texts, more in zip(found, doubts, strict=True)]


@contextmanager
def _row_blamed(columns: Columns, done: list[Any]) -> Iterator[None]:
    """An error belongs to the row after those that are done."""
    try:
        yield
    except TwinError as error:
        given = listing(f"{name} = {column[len(done)]}" for name, column in columns.items())
        raise type(error)(f"Row {len(done)} ({given}): {error}") from None
