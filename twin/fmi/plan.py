"""The co-simulation file: which units stand for which parts of a model, or which SSP package to load."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from twin import cache, files
from twin.errors import InputError
from twin.files import Table, by_signal
from twin.fmi.master import Stepping
from twin.fmi.split import Split
from twin.systems.model import Model, load
from twin.systems.model_file import ModelFile, Values


class Theirs(Table):
    """A variable of a third party's FMU."""

    name: str
    unit: str | None = None
    direct: bool = True


class Source(Table):
    """What runs in a unit's place."""

    kind: Literal["fmu", "python"] = "fmu"
    file: str | None = None
    signals: Annotated[dict[str, Theirs], by_signal("name")] = Field(default_factory=dict)
    start: Values = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _short_form(cls, given: Any) -> Any:
        return {"kind": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _file_if_foreign(self) -> Self:
        if (self.signals or self.start) and not self.file:
            raise ValueError("`signals` and `start` are for a third party's FMU, so `file` must name one")
        return self


class CosimulationFile(Stepping):
    model: str | None = None
    ssp: str | None = None
    units: dict[str, Source] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.model) == bool(self.ssp) or (self.ssp and self.units):
            raise ValueError("give either `model`, with any `units`, or `ssp`")
        return self


@dataclass
class Plan:
    """Without `units`, the whole model is one FMU. Without a model, the system is the file's SSP package."""

    path: Path
    file: CosimulationFile
    model: Model | None

    def __reduce__(self) -> tuple[Any, ...]:
        """A plan passes to another process as the content of its files, and is compiled there once."""
        model = self.model and (self.model.path.absolute(), self.model.file.model_dump_json(), self.model.name)
        return _received, (self.path.absolute(), self.file.model_dump_json(exclude_unset=True), model, self.build)

    @property
    def own_model(self) -> Model:
        if self.model is None:
            raise InputError(f"{self.path} loads an SSP package, and this needs a model.")
        return self.model

    @cached_property
    def build(self) -> str:
        """Stands for the files and the code, which a saved state must share. An FMU checks its own part too."""
        model = self.model.key + self.model.file.model_dump_json() if self.model else ""
        return cache.digest(cache.code_version(), self.file.model_dump_json(exclude={"model"}), model)

    @cached_property
    def split(self) -> Split:
        """Made once, however many sets run the plan and however often they start again."""
        try:
            return Split(self.own_model, list(self.file.units), self.file.step_s)
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None


@lru_cache(maxsize=16)
def _received(path: Path, file: str, model: tuple[Path, str, str] | None, _build: str) -> Plan:
    """`_build` tells apart the versions of a user's own Python."""
    own = model and Model(model[0], ModelFile.model_validate_json(model[1]), model[2])
    return Plan(path, CosimulationFile.model_validate_json(file), own)


def load_plan(name: str | Path, beside: Path | None = None) -> Plan:
    """From a co-simulation file, an SSP package, or a model, which is split as the shipped one of its system is."""
    path = files.locate(name, "models", beside)
    if path.suffix == ".ssp":
        return Plan(path, CosimulationFile(ssp=path.name), None)
    if path.suffix == ".fmu":
        raise InputError(f"{path} is an FMU. To run it in a plant, name it under [units] in a co-simulation file.")
    content = files.read_toml(path)
    if "system" not in content:
        file = files.parse(CosimulationFile, content, path)
        return Plan(path, file, load(files.locate(file.model, "models", path)) if file.model else None)
    model = load(path)
    shipped = files.SHIPPED / "fmus" / "linhares.toml"
    if model.file.system == "engine-plant":
        return Plan(shipped, files.parse(CosimulationFile, files.read_toml(shipped), shipped), model)
    return Plan(path, CosimulationFile(model=str(path)), model)
