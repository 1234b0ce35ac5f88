"""Solves in closed form every equation that allows it, and leaves the rest to the numerical solver."""

from collections import defaultdict
from dataclasses import dataclass, field
from graphlib import TopologicalSorter

import casadi
from scipy.sparse.csgraph import connected_components

from twin.maths import Real
from twin.modelling.flatten import Entry
from twin.modelling.simplify import Residual
from twin.modelling.structure import graph


@dataclass
class Torn:
    solved: dict[Entry, Real] = field(default_factory=dict)
    """In order: each expression uses only the entries before it, and the implicit ones."""
    implicit: list[tuple[Entry, Residual]] = field(default_factory=list)


def tear(unknown_of: dict[Residual, Entry], rates: set[Entry], lifted: set[Entry]) -> Torn:
    """What is `lifted` is left to the solver, even if it could be solved for."""
    torn = Torn()
    for block in _blocks(unknown_of):
        left = dict.fromkeys(unknown_of[equation] for equation in block if unknown_of[equation] not in lifted)
        guessed = [unknown_of[equation] for equation in block if unknown_of[equation] in lifted]
        while left:
            step = next(filter(None, (_solve(equation, left, rates) for equation in block)), None)
            if step:
                equation, unknown, expression = step
                torn.solved[unknown] = expression
                block.remove(equation)
            else:
                unknown = max(left, key=lambda entry: _merit(entry, block))
                guessed.append(unknown)
            del left[unknown]
        torn.implicit += zip(guessed, block, strict=True)
    return torn


def _merit(entry: Entry, block: list[Residual]) -> tuple[bool, int]:
    """The solver had best iterate on a variable whose author gave it a guess, and then on one much used."""
    return entry.signal.default is not None, sum(entry in equation.unknowns for equation in block)


def _blocks(unknown_of: dict[Residual, Entry]) -> list[list[Residual]]:
    """The smallest sets of equations that must be solved together, in the order of solution."""
    equations = list(unknown_of)
    if not equations:
        return []
    index = {unknown_of[equation]: number for number, equation in enumerate(equations)}
    needs = [[index[u] for u in equation.unknowns if u in index] for equation in equations]
    _, labels = connected_components(graph(needs, len(needs)), connection="strong")
    members, order = defaultdict(list), TopologicalSorter[int]()
    for equation, label, row in zip(equations, labels, needs, strict=True):
        members[label].append(equation)
        order.add(label, *(labels[other] for other in row if labels[other] != label))
    return [members[label] for label in order.static_order()]


def _solve(equation: Residual, left: dict[Entry, None], rates: set[Entry]) -> tuple[Residual, Entry, Real] | None:
    """The equation solved for its one open unknown, where that is safe."""
    unknowns = [unknown for unknown in equation.unknowns if unknown in left]
    if len(unknowns) != 1:
        return None
    (unknown,) = unknowns
    slope = casadi.jacobian(equation.expression, unknown.symbol)
    if slope.is_zero() or casadi.depends_on(slope, unknown.symbol):
        return None
    # A capacity is never zero. Any other varying coefficient may be, as a flow is, so never divide by it.
    if not slope.is_constant() and unknown not in rates:
        return None
    return equation, unknown, -casadi.substitute(equation.expression, unknown.symbol, casadi.SX(0)) / slope
