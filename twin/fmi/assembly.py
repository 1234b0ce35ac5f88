"""Loads the units of a plan, and says where each signal is to be found among them."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from weakref import WeakValueDictionary

from twin import units as measures
from twin.errors import InputError, listing
from twin.fmi import ssp, wiring
from twin.fmi.backends import fmu_unit, require
from twin.fmi.contents import Contents
from twin.fmi.cuts import Cuts
from twin.fmi.export import Options
from twin.fmi.interface import START_STEADY
from twin.fmi.master import Stepping
from twin.fmi.plan import Plan, Source, Theirs
from twin.fmi.python_unit import python_unit
from twin.fmi.split import Split
from twin.fmi.unit import Terminal, Unit
from twin.fmi.wiring import Address, Connection

_unpacked: WeakValueDictionary[Path, Contents] = WeakValueDictionary()
"""Our own FMUs allow many instances, so many sets share one copy of each."""


@dataclass(frozen=True)
class Place:
    """Where a signal is: the variable's value is factor * signal + offset."""

    address: Address
    factor: float = 1.0
    offset: float = 0.0


@dataclass
class Assembly:
    stepping: Stepping
    units: dict[str, Unit] = field(default_factory=dict)
    connections: list[Connection] = field(default_factory=list)
    starts: dict[Address, float] = field(default_factory=dict)
    readable: dict[str, Place] = field(default_factory=dict)
    settable: dict[str, list[Place]] = field(default_factory=lambda: defaultdict(list))
    shown: list[str] = field(default_factory=list)
    cuts: Cuts | None = None

    def close(self) -> None:
        while self.units:
            self.units.popitem()[1].slave.close()


def assemble(plan: Plan, values: Mapping[str, float], backend: str) -> Assembly:
    require(backend)
    assembly = Assembly(plan.file)
    try:
        (_from_model if plan.model else _from_package)(assembly, plan, values, backend)
    except BaseException:
        assembly.close()
        raise
    return assembly


def split_of(plan: Plan) -> Split:
    try:
        return Split(plan.own_model, list(plan.file.units), plan.file.step_s)
    except InputError as error:
        raise InputError(f"{plan.path}: {error}") from None


def _native(plan: Plan, split: Split) -> list[str]:
    """The units that run as FMUs of our own."""
    sources = {name: plan.file.units.get(name, Source()) for name in split.daes}
    return [name for name, source in sources.items() if source.kind == "fmu" and not source.file]


def build(*plans: Plan) -> None:
    """Compiles now what starting these plans would compile."""
    for plan in plans:
        split = split_of(plan)
        split.fmus(_native(plan, split), Options())


def _from_model(assembly: Assembly, plan: Plan, values: Mapping[str, float], backend: str) -> None:
    model, split = plan.own_model, split_of(plan)
    whole = model.dae
    used = {address for c in split.connections for address in (c.source, c.target)}
    foreign = {name: source for name, source in plan.file.units.items() if source.file}
    point = model.steady({name: value for name, value in values.items() if name.partition(":")[0] not in foreign})
    built, places = split.fmus(_native(plan, split), Options()), dict[Address, Place]()
    for name, dae in split.daes.items():
        if name in foreign:
            assembly.units[name] = fmu_unit(name, Contents(plan.path.parent / str(foreign[name].file)), backend)
            try:
                places |= _map_foreign(assembly, name, foreign[name], split, used)
            except InputError as error:
                raise InputError(f"{plan.path}, [units.{name}]: {error}") from None
            continue
        if name in built:
            contents = _unpacked[built[name]] = _unpacked.get(built[name]) or Contents(built[name])
            unit = assembly.units[name] = fmu_unit(name, contents, backend)
        else:
            unit = assembly.units[name] = python_unit(name, split.interface(name))
        places |= {(name, other): Place((name, other)) for other in unit.terminals if other in whole.index}
        assembly.starts |= {(name, state.name): point[state.name] for state in dae.states}
        if START_STEADY in unit.terminals:
            assembly.starts[name, START_STEADY] = 0.0

    for (unit_name, name), place in places.items():
        if name in split.daes[unit_name].known_index:
            assembly.starts.setdefault(place.address, place.factor * point[name] + place.offset)
            if name in whole.known_index:
                assembly.settable[name].append(place)
    providers = {whole.source[c.source[1]]: c.source for c in split.connections}
    for name, source in whole.source.items():
        options = [providers.get(source), *split.members.get(source, ())]
        ours = [at for at in options if at in places and whole.signal(at[1]).unit == whole.signal(name).unit]
        if ours:
            assembly.readable[name] = places[ours[0]]
    assembly.shown = [signal.name for signal in model.shown if signal.name in assembly.readable]
    kept = [connection for connection in split.connections if connection.target in places]
    assembly.connections = [Connection(places[c.source].address, places[c.target].address) for c in kept]
    ends = [places[connection.target] for connection in kept]
    assembly.cuts = Cuts(split, kept, [1 / end.factor for end in ends], [-end.offset / end.factor for end in ends])


def _map_foreign(
    assembly: Assembly, name: str, source: Source, split: Split, used: set[Address]
) -> dict[Address, Place]:
    """Pairs our signals with a third party's variables: as the file says, or else by equal names."""
    unit, dae, places = assembly.units[name], split.daes[name], {}
    # Not its parameters: a name in common does not make our value right for their equations.
    ports = [found.name for found in unit.terminals.values() if found.causality in ("input", "output")]
    taken = {theirs.name for theirs in source.signals.values()}
    same: dict[str, Theirs | None] = {other: None for other in ports if other in dae.index and other not in taken}
    for ours, theirs in (same | source.signals).items():
        signal, found = (
            dae.signal(ours),
            wiring.terminal(assembly.units, (name, theirs.name if theirs else ours)),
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
        own = Terminal(ours, "", signal.unit, difference=signal.unit.key == "K")
        places[name, ours] = Place((name, found.name), *wiring.conversion(own, found, ours))
    for (_, ours), place in list(places.items()):  # a result has the names of all its aliases
        if dae.source[ours] not in dae.known_index:
            places = {
                (name, other): place for other, source in dae.source.items() if source == dae.source[ours]
            } | places
    if missing := sorted(o for u, o in used if u == name and o not in dae.known_index and (u, o) not in places):
        raise InputError(f"other units need {listing(missing)}. Name the FMU's output for each under `signals`.")
    for variable, value in source.start.items():
        assembly.starts[name, wiring.terminal(assembly.units, (name, variable)).name] = value
    mapped = {place.address[1] for place in places.values()} | set(source.start)
    if loose := [t.name for t in unit.terminals.values() if t.causality == "input" and t.name not in mapped]:
        raise InputError(
            f"nothing feeds the FMU's input {listing(loose)}. Map each under `signals`, "
            "or give it a value under `start`."
        )
    _offer(assembly, unit, taken=mapped - set(source.start))
    return places


def _offer(assembly: Assembly, unit: Unit, taken: set[str]) -> None:
    """A foreign unit's variables go by the name UNIT:VARIABLE."""
    for found in unit.terminals.values():
        name, place = f"{unit.name}:{found.name}", Place((unit.name, found.name))
        assembly.readable[name] = place
        if found.causality in ("input", "parameter") and found.name not in taken:
            assembly.settable[name].append(place)


def _from_package(assembly: Assembly, plan: Plan, values: Mapping[str, float], backend: str) -> None:
    system = ssp.read(plan.path.parent / str(plan.file.ssp))
    if system.step and "step_s" not in plan.file.model_fields_set:
        assembly.stepping = plan.file.model_copy(update={"step_s": system.step})
    assembly.connections = system.connections
    for name, contents in system.contents.items():
        unit = assembly.units[name] = fmu_unit(name, contents, backend)
        for variable, found in unit.terminals.items():
            unit.terminals[variable] = replace(found, measure=found.measure or system.measures.get((name, variable)))
        _offer(assembly, unit, taken={c.target[1] for c in system.connections if c.target[0] == name})
        assembly.shown += [f"{name}:{t.name}" for t in unit.terminals.values() if t.causality == "output"]
    for address, value, measure in system.starts:
        found = wiring.terminal(assembly.units, address)
        factor, offset = (
            wiring.conversion(Terminal("", "", measure), found, ":".join(address))
            if measure and found.measure
            else (1, 0)
        )
        assembly.starts[address] = factor * value + offset
    # A package that we exported keeps the model's names, so they work without the unit's as well.
    for name, places in list(assembly.settable.items()):
        assembly.settable[name.partition(":")[2]] += places
    for name, count in Counter(name.partition(":")[2] for name in assembly.shown).items():
        if count == 1:
            assembly.readable[name] = next(
                assembly.readable[full] for full in assembly.shown if full.partition(":")[2] == name
            )
