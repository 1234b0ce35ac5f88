"""Keeps a long chain of cells sparse.

Air that passes n rows in closed form makes each row depend on all before it, and the Jacobian grows as n². So every
few rows it is left to the solver.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import casadi

from twin.maths import Real
from twin.modelling.flatten import Entry, Flat

_CROWDED = 20
"""Unknowns in the average equation. Below this, more unknowns would cost more than they save."""
_SPAN = 6
"""Unknowns that a link may depend on, and equations that it may reach."""


def links_to_cut(
    flat: Flat, solved: Mapping[Entry, Real], unknowns: Sequence[Entry], rows: Sequence[Real]
) -> list[Entry]:
    """Of what is `solved` in order, that which had better join the `unknowns`. `rows` are their equations."""
    if len(unknowns) <= _CROWDED:
        return []

    def used(expression: Real) -> list[Entry]:
        return [flat.entries[symbol.element_hash()] for symbol in casadi.symvar(expression)]

    uses, row_uses = {entry: used(expression) for entry, expression in solved.items()}, list(map(used, rows))
    # Sets of equations and of unknowns are the bits of an integer.
    reached = defaultdict[Entry, int](int)
    for number, entries in enumerate(row_uses):
        for entry in entries:
            reached[entry] |= 1 << number
    for entry in reversed(uses):
        for other in uses[entry]:
            reached[other] |= reached[entry]
    if sum(reached[entry].bit_count() for entry in unknowns) <= _CROWDED * len(unknowns):
        return []

    needs, cut = defaultdict(int, {entry: 1 << number for number, entry in enumerate(unknowns)}), list[Entry]()
    for entry, others in uses.items():
        for other in others:
            needs[entry] |= needs[other]
        if min(needs[entry].bit_count(), reached[entry].bit_count()) > _SPAN:
            needs[entry] = 1 << (len(unknowns) + len(cut))
            cut.append(entry)
    return cut
