"""The systems that a model file can name, each with the keys of its `[structure]` table."""

from functools import partial
from typing import Literal

from pydantic import Field, field_validator

from twin.components.ambient import Ambient
from twin.components.conventions import CHUN, MUSSATI, PHYSICS
from twin.components.tower import Tower
from twin.engine.mean_line import MeanLineTurbocharger
from twin.errors import InputError, listing, suggestion
from twin.files import Table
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


class Structure(Table):
    def build(self) -> tuple[str, Component]:
        """The system, and the name that its own signals carry."""
        raise NotImplementedError


class _Machine(Structure):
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


class _TruckCabin(Structure):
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


class _CoolingTower(Structure):
    tower_cells: int = Field(default=5, ge=1, le=100)

    def build(self) -> tuple[str, Component]:
        return "tower", _TowerAlone(self.tower_cells)


class _Turbocharger(Structure):
    def build(self) -> tuple[str, Component]:
        return "turbocharger", MeanLineTurbocharger()


class _Shelter(Structure):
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


class PlantStructure(Structure):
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


class _Superstructure(Structure):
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


class _SteamChiller(Structure):
    conventions: Literal["physical", "published"] = "physical"

    def build(self) -> tuple[str, Component]:
        return "chiller", SteamChiller(MUSSATI if self.conventions == "published" else PHYSICS)


SYSTEMS: dict[str, type[Structure]] = {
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
