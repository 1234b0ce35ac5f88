"""The systems that a model file can name, each with the keys of its `[structure]` table."""

import importlib.util
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_validator

from twin import cache
from twin.components.ambient import Ambient
from twin.components.conventions import CHUN, MUSSATI, PHYSICS
from twin.components.tower import Tower
from twin.engine.mean_line import MeanLineTurbocharger
from twin.errors import InputError, TwinError, listing, suggestion
from twin.files import Table, parse, read_text
from twin.media.refrigerants import refrigerant
from twin.modelling import Assembly, Component, Equations
from twin.systems import shelter
from twin.systems.ammonia_chiller import AmmoniaChiller
from twin.systems.chiller import WaterChiller
from twin.systems.double_effect import DoubleEffect
from twin.systems.engine_plant import EnginePlant, PricedPlant
from twin.systems.libr_cycle import LibrCycle, Shells
from twin.systems.loops import SequencedChiller
from twin.systems.single_effect import SingleEffect
from twin.systems.steam_chiller import SteamChiller
from twin.systems.superstructure import PricedChiller, Superstructure
from twin.systems.truck_cabin import PublishedTruckCabin, TruckCabin
from twin.systems.turbo_compression import TurboCompression
from twin.systems.turbo_economics import PricedTurboCompression
from twin.systems.two_lift import DoubleLift, HalfEffect


class _Structure(Table):
    def build(self) -> tuple[str, Component]:
        """The system, and the name that its own signals carry."""
        raise NotImplementedError


class _Machine(_Structure):
    """Of a chiller that can stand in a plant."""

    sequencer: bool = False

    def machine(self) -> WaterChiller:
        raise NotImplementedError

    def build(self) -> tuple[str, Component]:
        return "chiller", SequencedChiller(self.machine()) if self.sequencer else self.machine()


class _SingleEffect(_Machine):
    cooling_water: Literal["series", "parallel"] = "series"

    def machine(self) -> WaterChiller:
        return SingleEffect(self.cooling_water == "parallel")


class _HalfEffect(_SingleEffect):
    def machine(self) -> WaterChiller:
        return HalfEffect(self.cooling_water == "parallel")


class _DoubleLift(_SingleEffect):
    def machine(self) -> WaterChiller:
        return DoubleLift(self.cooling_water == "parallel")


class _DoubleEffect(_SingleEffect):
    solution_flow: Literal["series", "parallel"] = "series"

    def machine(self) -> WaterChiller:
        return DoubleEffect(self.cooling_water == "parallel", parallel_flow=self.solution_flow == "parallel")


class _TurboCompression(_Machine):
    sequencer: Literal[False] = False
    fluid: str = "R134a"
    sized_for: Literal["heat", "cooling"] = "heat"

    def machine(self) -> WaterChiller:
        return TurboCompression(refrigerant(self.fluid))

    def build(self) -> tuple[str, Component]:
        return "chiller", PricedTurboCompression(refrigerant(self.fluid))


class _AmmoniaWater(_SingleEffect):
    generator: Literal["boiler", "column"] = "column"

    def machine(self) -> WaterChiller:
        return AmmoniaChiller(self.cooling_water == "parallel", self.generator == "column")


class _TruckCabin(_Structure):
    generator: Literal["boiler", "column"] = "boiler"
    conventions: Literal["physical", "published"] = "physical"

    def build(self) -> tuple[str, Component]:
        kind = PublishedTruckCabin if self.conventions == "published" else TruckCabin
        return "chiller", kind(column=self.generator == "column")


PLANT_MACHINES: dict[str, type[_Machine]] = {
    "single-effect": _SingleEffect,
    "half-effect": _HalfEffect,
    "double-lift": _DoubleLift,
    "turbo-compression": _TurboCompression,
    "ammonia-water": _AmmoniaWater,
}
"""What the `chiller` of an `engine-plant` may be. Each is given those of the plant's keys that it has too."""


class _TowerAlone(Assembly):
    def __init__(self, cells: int) -> None:
        super().__init__()
        self.ambient, self.tower = Ambient(), Tower(cells)

    def equations(self) -> Equations:
        yield from self.ambient.feed(self.tower.air.inlet)


class _CoolingTower(_Structure):
    tower_cells: int = Field(default=5, ge=1, le=100)

    def build(self) -> tuple[str, Component]:
        return "tower", _TowerAlone(self.tower_cells)


class _Turbocharger(_Structure):
    def build(self) -> tuple[str, Component]:
        return "turbocharger", MeanLineTurbocharger()


class _Shelter(_Structure):
    effect: Literal["single", "double"] = "single"
    exchangers: Literal["conductances", "tubes"] = "conductances"
    part: Literal["machine", "absorber", "desorber", "evaporator", "condenser"] = "machine"
    absorber_cells: int = Field(default=10, ge=1, le=100)
    desorber_rows: int = Field(default=12, ge=1, le=100)
    conventions: Literal["physical", "published"] = "physical"

    def build(self) -> tuple[str, Component]:
        mesh, published = (self.absorber_cells, self.desorber_rows), self.conventions == "published"
        if self.effect == "double":
            if self.exchangers == "tubes" or self.part != "machine":
                raise InputError("[structure]: only the single effect is built of tubes. Set effect to single.")
            return "chiller", shelter.DoubleEffectShelterChiller(published)
        if self.part != "machine":
            return self.part, shelter.exchanger(self.part, *mesh, published)
        if self.exchangers == "tubes":
            return "chiller", shelter.TubeShelterChiller(*mesh, published)
        return "chiller", shelter.single_effect(published)


class PlantStructure(_Structure):
    """Of an `engine-plant`."""

    chiller: str = "single-effect"
    cooling_water: Literal["series", "parallel"] = "series"
    fluid: str = "R134a"
    priced: bool = False
    coil_rows: int = Field(default=7, ge=1, le=100)
    tower_cells: int = Field(default=5, ge=1, le=100)

    @field_validator("chiller")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in PLANT_MACHINES:
            hint = suggestion(name, PLANT_MACHINES)
            raise ValueError(f"the plant's hot water drives no '{name}'.{hint} Use {listing(PLANT_MACHINES)}")
        return name

    def build(self) -> tuple[str, Component]:
        kind = PLANT_MACHINES[self.chiller]
        machine = kind(**self.model_dump(include=set(kind.model_fields))).machine()
        if self.priced and not isinstance(machine, LibrCycle):
            raise InputError(f"[structure]: a plant can be `priced` only with a LiBr machine, not with {self.chiller}.")
        return "plant", (PricedPlant if self.priced else EnginePlant)(machine, self.coil_rows, self.tower_cells)


class _Superstructure(_Structure):
    machine: Literal["single-effect", "half-effect", "double-lift", "double-effect"] = "single-effect"
    plant: bool = False
    conventions: Literal["physical", "published"] = "physical"

    def build(self) -> tuple[str, Component]:
        shells = Shells(CHUN if self.conventions == "published" else PHYSICS)
        kinds = {
            "single-effect": SingleEffect,
            "half-effect": HalfEffect,
            "double-lift": partial(DoubleLift, split=True),
            "double-effect": DoubleEffect,
        }
        machine = kinds[self.machine](shells=shells)  # type: ignore[operator]
        return "design", Superstructure(machine) if self.plant else PricedChiller(machine)


class _SteamChiller(_Structure):
    conventions: Literal["physical", "published"] = "physical"

    def build(self) -> tuple[str, Component]:
        return "chiller", SteamChiller(MUSSATI if self.conventions == "published" else PHYSICS)


_SYSTEMS: dict[str, type[_Structure]] = {
    **PLANT_MACHINES,
    "double-effect": _DoubleEffect,
    "fuel-cell-shelter": _Shelter,
    "truck-cabin": _TruckCabin,
    "cooling-tower": _CoolingTower,
    "turbocharger": _Turbocharger,
    "superstructure": _Superstructure,
    "steam-chiller": _SteamChiller,
    "engine-plant": PlantStructure,
}


def own_source(system: str, model_path: Path) -> Path | None:
    """The Python file of a system written as FILE.py:CLASS."""
    return model_path.parent / system.rpartition(":")[0] if ".py:" in system else None


def check_structure(system: str, structure: dict[str, Any], where: str) -> None:
    if system in _SYSTEMS:
        parse(_SYSTEMS[system], structure, where)


def build(system: str, structure: dict[str, Any], model_path: Path) -> tuple[str, Component]:
    if source := own_source(system, model_path):
        return _build_own(source, system.rpartition(":")[2], structure)
    if system not in _SYSTEMS:
        raise InputError(
            f"there is no system '{system}'. Use {listing(_SYSTEMS)}, or FILE.py:CLASS.{suggestion(system, _SYSTEMS)}"
        )
    return parse(_SYSTEMS[system], structure, "[structure]").build()


def _build_own(source: Path, class_name: str, structure: dict[str, Any]) -> tuple[str, Component]:
    spec = importlib.util.spec_from_file_location(f"twin_model_{cache.digest(read_text(source))}", source)
    assert spec is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    with own_faults(source):
        exec(compile(read_text(source), source, "exec"), vars(module))
        made = getattr(module, class_name, None)
        if not (isinstance(made, type) and issubclass(made, Component)):
            raise InputError(f"{source} has no component {class_name}.{suggestion(class_name, vars(module))}")
        return source.stem, made(**structure)


@contextmanager
def own_faults(source: Path | None) -> Iterator[None]:
    """Reports a fault in a user's Python by its line."""
    try:
        yield
    except Exception as error:
        if source is None or isinstance(error, TwinError):
            raise
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(source)]
        where = f"{source}, line {lines[-1]}" if lines else source
        raise InputError(f"{where}: {type(error).__name__}: {error}") from error
