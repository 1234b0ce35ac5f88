"""Unpacks and checks an FMU from any tool, without running any of its code."""

import re
import tempfile
from pathlib import Path
from typing import Any

import fmpy

from twin.errors import InputError, listing
from twin.fmi import archive
from twin.fmi.unit import Terminal
from twin.units import SPELLINGS, Unit

_BASES = ("kg", "m", "s", "A", "K", "mol", "cd", "rad")


class Contents:
    """The folder is removed when the last user lets go of this."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._scratch = tempfile.TemporaryDirectory(prefix="twin-fmu-", ignore_cleanup_errors=True)
        self.folder = Path(self._scratch.name)
        try:
            archive.unpack(path, self.folder)
            self.description = self._described()
            self.version = int(self.description.fmiVersion[0])
            self._require_binary()
        except InputError:
            self._scratch.cleanup()
            raise
        self.terminals = self._terminals()

    def __del__(self) -> None:
        self._scratch.cleanup()

    def _described(self) -> Any:
        if not (self.folder / "modelDescription.xml").is_file():
            raise InputError(f"{self.path} is not an FMU: it has no modelDescription.xml.")
        try:
            description = fmpy.read_model_description(self.folder, validate=False)
        except Exception as error:  # FMPy raises all kinds
            raise InputError(f"{self.path} has a model description that cannot be read: {error}") from None
        if description.fmiVersion == "1.0" or description.coSimulation is None:
            raise InputError(f"{self.path} is not a co-simulation FMU of FMI 2 or 3. Export it as one.")
        return description

    def _require_binary(self) -> None:
        stem = self.description.coSimulation.modelIdentifier or ""
        if not re.fullmatch(r"[\w-]+", stem):
            raise InputError(f"{self.path} is refused: its model identifier '{stem}' is not a plain name.")
        platform = fmpy.platform if self.version == 2 else fmpy.platform_tuple
        binary = f"binaries/{platform}/{stem}{fmpy.sharedLibraryExtension}"
        if not (self.folder / binary).is_file():
            others = listing(sorted(path.name for path in self.folder.glob("binaries/*"))) or "none"
            raise InputError(f"{self.path} has no binary for this machine ({binary}). Its platforms: {others}.")

    def _terminals(self) -> dict[str, Terminal]:
        description = self.description
        defined = {
            unit.name: Unit(
                unit.name,
                unit.name,
                base.factor,
                {k: getattr(base, k) for k in _BASES if getattr(base, k)},
                base.offset,
            )
            for unit in description.unitDefinitions
            if (base := unit.baseUnit)
        }
        inputs = frozenset(v.name for v in description.modelVariables if v.causality == "input")
        stated = {
            output.variable.name: inputs & {v.name for v in output.dependencies}
            for output in description.outputs
            if output.dependencies is not None
        }
        terminals = {}
        for variable in description.modelVariables:
            if variable.type in ("String", "Binary", "Clock") or variable.dimensions:
                continue
            unit, nominal = _inherited(variable, "unit"), _inherited(variable, "nominal")
            terminals[variable.name] = Terminal(
                variable.name,
                variable.causality,
                defined.get(unit) or SPELLINGS.get(unit),
                difference=_inherited(variable, "relativeQuantity") in (True, "true", "1"),
                nominal=abs(float(nominal or 1)) or 1.0,
                # By the standard, an output that does not say depends on every input.
                needs=stated.get(variable.name, inputs) if variable.causality == "output" else frozenset(),
                fixed=variable.causality != "input" and variable.variability != "tunable",
                reference=variable.valueReference,
                type=variable.type.replace("Enumeration", "Integer" if self.version == 2 else "Int64"),
            )
        return terminals


def _inherited(variable: Any, attribute: str) -> Any:
    return getattr(variable, attribute) or getattr(variable.declaredType, attribute, None)
