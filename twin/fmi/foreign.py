"""Adds other people's FMUs to a rig: one in a unit's place, or all those of an SSP package."""

from collections import Counter
from dataclasses import replace

from twin import units as measures
from twin.errors import InputError, listing
from twin.fmi import ssp, wiring
from twin.fmi.backends import fmu_unit
from twin.fmi.plan import Plan, Source, Theirs
from twin.fmi.rig import Place, Rig
from twin.fmi.split import Split
from twin.fmi.unit import Terminal, Unit
from twin.fmi.wiring import Address


def map_foreign(rig: Rig, name: str, source: Source, split: Split, used: set[Address]) -> dict[Address, Place]:
    """Pairs our signals with a third party's variables: as the file says, or else by equal names."""
    unit, dae, places = rig.units[name], split.daes[name], {}
    # Not its parameters: a name in common does not make our value right for their equations.
    ports = [found.name for found in unit.terminals.values() if found.causality in ("input", "output")]
    taken = {theirs.name for theirs in source.signals.values()}
    same: dict[str, Theirs | None] = {other: None for other in ports if other in dae.index and other not in taken}
    for ours, theirs in (same | source.signals).items():
        signal, found = (
            dae.signal(ours),
            wiring.terminal(rig.units, (name, theirs.name if theirs else ours)),
        )
        given = ours in dae.known_index
        if given != (found.causality in ("input", "parameter")):
            if theirs is None:
                continue
            raise InputError(
                f"{ours} is {'given to' if given else 'a result of'} this unit, but {found.name} is "
                f"its {found.causality}."
            )
        if theirs:
            measure = measures.spelled(theirs.unit) if theirs.unit is not None else found.measure
            found = unit.terminals[found.name] = replace(
                found, measure=measure, needs=found.needs if theirs.direct else frozenset()
            )
        own = Terminal(ours, "", signal.unit, difference=signal.unit.is_difference)
        places[name, ours] = Place((name, found.name), *wiring.conversion(own, found, ours))
    for (_, ours), place in list(places.items()):  # a result has the names of all its aliases
        if dae.source[ours] not in dae.known_index:
            places = {
                (name, other): place for other, source in dae.source.items() if source == dae.source[ours]
            } | places
    if missing := sorted(o for u, o in used if u == name and o not in dae.known_index and (u, o) not in places):
        raise InputError(f"other units need {listing(missing)}. Name the FMU's output for each under `signals`.")
    for variable, value in source.start.items():
        rig.starts[name, wiring.terminal(rig.units, (name, variable)).name] = value
    mapped = {place.address[1] for place in places.values()} | set(source.start)
    if loose := [t.name for t in unit.terminals.values() if t.causality == "input" and t.name not in mapped]:
        raise InputError(
            f"nothing feeds the FMU's input {listing(loose)}. Map each under `signals`, "
            "or give it a value under `start`."
        )
    _offer(rig, unit, taken=mapped - set(source.start))
    return places


def _offer(rig: Rig, unit: Unit, taken: set[str]) -> None:
    """A foreign unit's variables go by the name UNIT:VARIABLE."""
    for found in unit.terminals.values():
        name, place = f"{unit.name}:{found.name}", Place((unit.name, found.name))
        rig.readable[name] = place
        if found.causality in ("input", "parameter") and found.name not in taken:
            rig.settable[name].append(place)


def from_package(rig: Rig, plan: Plan, backend: str) -> None:
    system = ssp.read(plan.path.parent / str(plan.file.ssp))
    if system.step and "step_s" not in plan.file.model_fields_set:
        rig.stepping = plan.file.model_copy(update={"step_s": system.step})
    rig.connections = system.connections
    for name, contents in system.contents.items():
        unit = rig.units[name] = fmu_unit(name, contents, backend)
        for variable, found in unit.terminals.items():
            unit.terminals[variable] = replace(found, measure=found.measure or system.measures.get((name, variable)))
        _offer(rig, unit, taken={c.target[1] for c in system.connections if c.target[0] == name})
        rig.shown += [f"{name}:{t.name}" for t in unit.terminals.values() if t.causality == "output"]
    for address, value, measure in system.starts:
        found = wiring.terminal(rig.units, address)
        factor, offset = (
            wiring.conversion(Terminal("", "", measure), found, ":".join(address))
            if measure and found.measure
            else (1, 0)
        )
        rig.starts[address] = factor * value + offset
    # A package that we exported keeps the model's names, so they work without the unit's as well.
    for name, places in list(rig.settable.items()):
        rig.settable[name.partition(":")[2]] += places
    for name, count in Counter(name.partition(":")[2] for name in rig.shown).items():
        if count == 1:
            rig.readable[name] = next(rig.readable[full] for full in rig.shown if full.partition(":")[2] == name)
