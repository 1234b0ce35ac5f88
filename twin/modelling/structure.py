"""Which equation determines which unknown, and what to say when they do not pair up."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from twin.errors import InputError, listing

Incidence = Sequence[Sequence[int]]
"""For each equation, the indices of its unknowns."""


def graph(incidence: Incidence, columns: int) -> csr_array:
    indices = np.array([column for row in incidence for column in row], dtype=np.int32)
    pointers = np.cumsum([0, *map(len, incidence)]).astype(np.int32)
    return csr_array((np.ones(len(indices)), indices, pointers), shape=(len(incidence), columns))


def match(
    incidence: Incidence, equations: Sequence[str], unknowns: Sequence[str], optional: Sequence[int] = ()
) -> dict[int, int]:
    """The unknown of each equation.

    The `optional` unknowns may stay unmatched. Where there is a choice, the earlier ones are matched.
    """
    spare = set(optional)
    needed = graph([[u for u in row if u not in spare] for row in incidence], len(unknowns))
    first = maximum_bipartite_matching(needed, perm_type="column") if needed.nnz else []
    unknown_of = {equation: int(unknown) for equation, unknown in enumerate(first) if unknown >= 0}
    appears: list[list[int]] = [[] for _ in unknowns]
    for equation, row in enumerate(incidence):
        for unknown in row:
            appears[unknown].append(equation)
    for unknown in optional:
        _augment(unknown, appears, unknown_of)

    equation_of = {unknown: equation for equation, unknown in unknown_of.items()}
    problems = []
    if extra := [e for e in range(len(equations)) if e not in unknown_of]:
        rivals, over = _reach(extra, incidence, equation_of)
        problems.append(
            f"The model is over-specified, with {_count(len(extra), 'condition')} too many. These equations: "
            f"{listing(dict.fromkeys(repr(equations[e]) for e in rivals))} have only these unknowns: "
            f"{listing(unknowns[u] for u in over) or 'none'}. Remove a condition or free a parameter."
        )
    if free := [u for u in range(len(unknowns)) if u not in equation_of and u not in spare]:
        under, few = _reach(free, appears, unknown_of)
        problems.append(
            f"The model is under-specified, with {_count(len(free), 'condition')} too few. These unknowns: "
            f"{listing(unknowns[u] for u in under)} have only these equations: "
            f"{listing(dict.fromkeys(repr(equations[e]) for e in few)) or 'none'}. "
            "Add an equation or fix one of them."
        )
    if problems:
        raise InputError("\n".join(problems))
    return unknown_of


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' if number > 1 else ''}"


def _augment(unknown: int, appears: Incidence, unknown_of: dict[int, int]) -> None:
    """Match one more unknown, if the matched ones can make room for it."""
    came_from: dict[int, tuple[int, int | None]] = {}
    queue: list[tuple[int, int | None]] = [(unknown, None)]
    for current, left in queue:
        for equation in appears[current]:
            if equation in came_from:
                continue
            came_from[equation] = current, left
            if equation in unknown_of:
                queue.append((unknown_of[equation], equation))
                continue
            step: int | None = equation
            while step is not None:
                unknown_of[step], step = came_from[step]
            return


def _reach(roots: list[int], neighbours: Incidence, partner: dict[int, int]) -> tuple[list[int], list[int]]:
    """All that alternating paths from the unmatched roots reach: a block of Dulmage and Mendelsohn."""
    same, other = list(roots), dict[int, None]()
    for node in same:
        for neighbour in neighbours[node]:
            if neighbour not in other and neighbour in partner:
                other[neighbour] = None
                same.append(partner[neighbour])
    return same, list(other)
