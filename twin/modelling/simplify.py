"""Removes what says nothing new: aliases, and the balance that a closed loop states twice."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import casadi

from twin.errors import InputError
from twin.maths import Real
from twin.modelling.declarations import State
from twin.modelling.flatten import Entry, Equation, Flat

_SIGNS = {casadi.OP_ADD: (1, 1), casadi.OP_SUB: (1, -1), casadi.OP_NEG: (-1,)}


@dataclass(eq=False)
class Residual:
    label: str
    expression: Real
    unknowns: list[Entry]


def merge_aliases(flat: Flat) -> tuple[dict[Entry, Entry], list[Equation]]:
    """Each entry's representative, and the equations that are more than `a == b`."""
    parent = {entry: entry for entry in flat.entries.values()}
    order = {entry: index for index, entry in enumerate(parent)}

    def find(entry: Entry) -> Entry:
        while parent[entry] is not entry:
            parent[entry] = parent[parent[entry]]
            entry = parent[entry]
        return entry

    def given(entry: Entry) -> bool:
        return entry.known or isinstance(entry.signal.declared, State)

    rest = []
    for equation in flat.equations:
        if not (equation.left.is_symbolic() and equation.right.is_symbolic()):
            rest.append(equation)
            continue
        ends = {find(flat.entry(side, equation.label)) for side in (equation.left, equation.right)}
        kept, *merged = sorted(ends, key=lambda e: (not given(e), -e.open_rank, order[e]))
        for entry in merged:
            if given(entry):
                raise InputError(
                    f"The model is over-specified: '{equation.label}' makes {kept.signal.name} equal to "
                    f"{entry.signal.name}, and each is already given or is a state."
                )
            parent[entry] = kept
    return {entry: find(entry) for entry in parent}, rest


def residuals(flat: Flat, alias: dict[Entry, Entry], equations: list[Equation]) -> list[Residual]:
    """The equations in terms of the representatives."""
    merged = [entry for entry in alias if alias[entry] is not entry]
    expressions = casadi.substitute(
        stack([equation.left - equation.right for equation in equations]),
        stack([entry.symbol for entry in merged]),
        stack([alias[entry].symbol for entry in merged]),
    )
    result = []
    for equation, expression in zip(equations, casadi.vertsplit(expressions), strict=False):
        entries = [flat.entry(symbol, f"'{equation.label}'") for symbol in casadi.symvar(expression)]
        result.append(Residual(equation.label, expression, [e for e in entries if not e.known and not e.rate]))
    return result


def drop_redundant(equations: list[Residual]) -> list[Residual]:
    """Without the linear balances that follow from others, as the last mass balance round a loop does."""
    linear = {equation: terms for equation in equations if (terms := _linear_terms(equation.expression))}
    uses = Counter(key for terms in linear.values() for key in terms)
    pivots: dict[int, dict[int, float]] = {}
    redundant = set()
    for equation, terms in linear.items():
        if any(uses[key] == 1 for key in terms):
            continue
        while terms and (pivot := max(terms)) in pivots:
            factor = terms[pivot] / pivots[pivot][pivot]
            terms = _combined(terms, pivots[pivot], -factor)
        if terms:
            pivots[max(terms)] = terms
        else:
            redundant.add(equation)
    return [e for e in equations if e not in redundant and not e.expression.is_zero()]


def _linear_terms(expression: Real) -> dict[int, float] | None:
    """The coefficients of a plain sum of symbols, or None for anything else."""
    total, pending = defaultdict[int, float](float), [(expression, 1)]
    while pending:  # without recursion, since a sum may have thousands of terms
        term, sign = pending.pop()
        if term.is_symbolic():
            total[term.element_hash()] += sign
        elif signs := _SIGNS.get(term.op()):
            pending += [(term.dep(index), sign * own) for index, own in enumerate(signs)]
        else:
            return None
    return {key: value for key, value in total.items() if value}


def _combined(a: dict[int, float], b: dict[int, float], factor: float) -> dict[int, float]:
    sums = {key: a.get(key, 0.0) + factor * b.get(key, 0.0) for key in a | b}
    return {key: value for key, value in sums.items() if abs(value) > 1e-12}


def stack(items: list[Real]) -> Real:
    """A symbolic column, also of no items."""
    return casadi.vertcat(casadi.SX(0, 1), *items)
