"""From a component to a `Dae`: flatten, simplify, match, tear."""

from dataclasses import replace

import casadi
import numpy as np

from twin.errors import InputError, listing
from twin.maths import Real
from twin.modelling.chains import links_to_cut
from twin.modelling.component import Component
from twin.modelling.conservation import conserved_totals
from twin.modelling.dae import Dae
from twin.modelling.declarations import Lifted
from twin.modelling.flatten import Entry, flatten
from twin.modelling.simplify import Residual, drop_redundant, merge_aliases, residuals, stack
from twin.modelling.structure import match
from twin.modelling.tearing import tear


def compile_model(component: Component, name: str, lift: bool = False) -> Dae:
    """What the equations leave open at unconnected ports becomes an input."""
    flat = flatten(component, name)
    alias, rest = merge_aliases(flat)
    kept = [entry for entry, representative in alias.items() if entry is representative]
    sides = [side for equation in rest for side in (equation.left, equation.right) if side.is_symbolic()]
    defined = {alias[flat.entry(side, name)] for side in sides}
    unknown_of = _pair(drop_redundant(residuals(flat, alias, rest)), kept, defined)
    states = [entry for entry in kept if entry.rate]
    rates = [alias[state.rate] for state in states if state.rate]
    lifted = {alias[entry] for entry in alias if lift and isinstance(entry.signal.declared, Lifted)}
    torn = tear(unknown_of, set(rates), lifted)
    algebraics = [entry for entry, _ in torn.implicit]
    knowns = [entry for entry in kept if entry.known]
    for signal in (entry.signal for entry in knowns if entry.signal.default is not None):
        signal.checked(signal.default)

    def symbols(entries: list[Entry]) -> Real:
        return stack([alias[entry].symbol for entry in entries])

    rows = [rate.symbol for rate in rates] + [equation.expression for _, equation in torn.implicit]
    starts = stack([_start(entry) for entry in states + algebraics])
    starts = casadi.substitute(starts, stack([entry.symbol for entry in alias]), symbols(list(alias)))
    cut = links_to_cut(flat, torn.solved, states + algebraics, rows)
    starts, cut_starts = _expanded(torn.solved, [starts, symbols(cut)]) if cut else (starts, stack([]))
    starts = casadi.vertcat(starts, casadi.substitute(cut_starts, symbols(states + algebraics), starts))
    rows += [entry.symbol - torn.solved.pop(entry) for entry in cut]
    algebraics += cut
    everything = [entry for entry in alias if not entry.signal.name.startswith("der(")]
    outputs = _expanded(torn.solved, [stack(rows), symbols(everything), starts])
    w, p = symbols(states + algebraics), symbols(knowns)
    if w.numel() and casadi.depends_on(outputs[2], w):
        raise InputError(f"In {name}, the start of a state depends on states. Use parameters and inputs only.")

    equation_of = {entry: equation.label for equation, entry in unknown_of.items()}
    labels = [equation_of.get(rate, rate.signal.name) for rate in rates] + [e.label for _, e in torn.implicit]
    dae = Dae(
        name=name,
        states=[entry.signal for entry in states],
        algebraics=[entry.signal for entry in algebraics],
        knowns=[entry.signal for entry in knowns],
        signals=[entry.signal for entry in everything],
        labels=labels + [equation_of[entry] for entry in cut],
        source={entry.signal.name: alias[entry].signal.name for entry in everything},
        boundary=[entry.signal.name for entry in everything if entry.open_rank],
        links=flat.links,
        residual=casadi.Function("residual", [w, p], [casadi.densify(outputs[0])], {"cse": True}),
        values=casadi.Function("values", [w, p], [casadi.densify(outputs[1])], {"cse": True}),
        start=casadi.Function("start", [p], [casadi.densify(outputs[2])]),
        conserved=np.zeros((0, len(states))),
    )
    return replace(dae, conserved=conserved_totals(dae))


def _expanded(solved: dict[Entry, Real], expressions: list[Real]) -> list[Real]:
    """With the definition of each solved entry in its place."""
    if not solved:
        return expressions
    definitions = [casadi.densify(expression) for expression in solved.values()]
    return list(casadi.substitute_inplace([entry.symbol for entry in solved], definitions, expressions, False)[1])


def _pair(equations: list[Residual], entries: list[Entry], defined: set[Entry]) -> dict[Residual, Entry]:
    """The unknown of each equation. Marks as known the fields of open ports that are left over.

    Outlets are solved for first, and then what is `defined`: what stands alone on one side of an equation.
    """
    unknowns = [entry for entry in entries if not entry.known and not entry.rate]
    index = {entry: number for number, entry in enumerate(unknowns)}
    optional = sorted((entry for entry in unknowns if entry.open_rank), key=lambda e: (e.open_rank, e not in defined))
    if tied := [equation for equation in equations if not equation.unknowns]:
        raise InputError(
            f"The model is over-specified: {listing(repr(e.label) for e in tied)} has no unknown. It ties together "
            f"{listing(str(s) for s in casadi.symvar(tied[0].expression))}, which are given or are states. "
            "Free one of them, or put a resistance between the states: only models of index 1 are solved."
        )
    pairs = match(
        [[index[entry] for entry in equation.unknowns] for equation in equations],
        [equation.label for equation in equations],
        [entry.signal.name for entry in unknowns],
        [index[entry] for entry in optional],
    )
    matched = set(pairs.values())
    for entry in optional:
        entry.known = index[entry] not in matched
    return {equation: unknowns[pairs[number]] for number, equation in enumerate(equations)}


def _start(entry: Entry) -> Real:
    if entry.start is not None:
        return entry.start
    signal = entry.signal
    guess = next((v for v in (signal.default, signal.declared.value) if v is not None), signal.unit.nominal)
    return casadi.SX(signal.unit.to_si(float(np.clip(guess, signal.declared.minimum, signal.declared.maximum))))
