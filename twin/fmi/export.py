"""Puts an FMU together."""

from collections.abc import Sequence
from dataclasses import dataclass

from twin.fmi import archive, compiler, description, documentation
from twin.fmi.interface import Interface
from twin.fmi.licences import licences
from twin.fmi.sources import sources


@dataclass(frozen=True)
class Options:
    version: int = 2
    steady: bool = False
    platforms: Sequence[str] = (compiler.HOST,)


@dataclass
class Draft:
    """An FMU without its binaries. Drafting needs CasADi, which is for one thread; `finish` is not so bound."""

    stem: str
    options: Options
    code: dict[str, str]
    files: dict[str, bytes]

    def finish(self) -> bytes:
        files = dict(self.files)
        for target in self.options.platforms:
            files |= compiler.binaries(self.code, self.stem, target, self.options.version)
        return archive.pack(files)


def draft(interface: Interface, options: Options, title: str, step: float) -> Draft:
    code, token = sources(interface, options.version)
    files = {f"sources/{name}": text.encode() for name, text in code.items()}
    files["modelDescription.xml"] = description.model_description(interface, options.version, token, title, step)
    files["documentation/index.html"] = documentation.page(interface, title)
    files |= licences(options.version, options.platforms)
    if options.version == 3:
        files["sources/buildDescription.xml"] = description.build_description(interface.dae.name)
    return Draft(description.identifier(interface.dae.name), options, code, files)
