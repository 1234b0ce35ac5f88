"""What the twin makes of each sample of one generating set.

The whole plant is co-simulated from the weather, the demand and the setpoints: that gives what each sensor
is expected to read. The chiller runs a second time, alone, on its measured inlets: that gives the margin, so
that water which is colder or hotter than expected shows in it. Neither is corrected by the other sensors.
"""

from collections.abc import Mapping, Sequence

from twin.estimation.follower import Follower
from twin.estimation.metered import Metered
from twin.fmi.assembly import build
from twin.fmi.plan import CosimulationFile, Plan
from twin.samples import Sample
from twin.systems.catalogue import PlantStructure
from twin.systems.model import Model
from twin.systems.model_file import ModelFile

EXPECTED = ".expected"
MARGIN = "chiller.crystallization_margin_K"

_INSIDE = (MARGIN, "evaporator.temperature_C", "absorber.fraction_pct", "desorber.fraction_pct")
_SEQUENCED = {"chiller.solution_kg_s", "chiller.dilution_pct"}


def machine_plan(plant: Model) -> Plan:
    """The plant's chiller alone, with its inlets as inputs."""
    point, structure = plant.steady({}), PlantStructure(**plant.file.structure)
    names = {signal.name for signal in plant.part("chiller", innermost=True).knowns} - _SEQUENCED
    names |= {name for name in plant.dae.known_index if name.startswith(("chiller.", "sequencer."))}
    file = ModelFile(
        title=plant.file.title,
        system=structure.chiller,
        structure={"sequencer": True, "cooling_water": structure.cooling_water},
        values={name: float(f"{point[name]:.10g}") for name in sorted(names)},
    )
    return Plan(plant.path, CosimulationFile(model=str(plant.path)), Model(plant.path, file, name="machine"))


def prepare(plan: Plan) -> None:
    """Compiles what an estimator needs, all at once."""
    build(plan, machine_plan(plan.own_model))


class Estimator:
    def __init__(self, plan: Plan, tags: Sequence[str], fixed: Mapping[str, float]) -> None:
        """`tags` are the signals that each sample has. `fixed` replaces values of the model file."""
        machine = machine_plan(plan.own_model)
        model, alone = plan.own_model, machine.own_model.dae
        self.inputs = [name for name in tags if name in model.dae.known_index]
        self._inlets = [s.name for s in alone.inputs if s.name in tags or s.name not in model.dae.known_index]
        self._metered = Metered(model, set(tags), fixed)
        self._compared = [name for name in (*tags, *self._metered.names) if name not in self.inputs]
        wanted = (*(signal.name for signal in model.shown), *model.file.limits, *_INSIDE)
        self._modelled = [name for name in dict.fromkeys(wanted) if name not in (*tags, *self._compared)]
        self._plant = Follower(plan, fixed, list(dict.fromkeys((*self._compared, *self._modelled, *self._inlets))))
        own = {name: value for name, value in fixed.items() if name in alone.known_index}
        self._machine = Follower(machine, own, [name for name in _INSIDE if name in self._modelled])
        self.origins = (
            dict.fromkeys(tags, "measured")
            | dict.fromkeys(self._metered.names, "calculated")
            | dict.fromkeys((*self._modelled, *(name + EXPECTED for name in self._compared)), "model")
        )

    @property
    def failed_steps(self) -> int:
        return self._plant.failed_steps + self._machine.failed_steps

    @property
    def problem(self) -> str | None:
        return self._plant.problem or self._machine.problem

    def update(self, sample: Sample) -> Sample:
        readings = sample.values
        expected = self._plant.follow(sample.time, {name: readings[name] for name in self.inputs})
        # An inlet with no sensor is taken to be as expected.
        inlets = {name: readings.get(name, expected[name]) for name in self._inlets}
        values = {
            **readings,
            **self._metered.figures(readings),
            **{name + EXPECTED: expected[name] for name in self._compared},
            **{name: expected[name] for name in self._modelled},
            **self._machine.follow(sample.time, inlets),
        }
        return Sample(sample.set_id, sample.time, values)

    def close(self) -> None:
        self._plant.close()
        self._machine.close()
