"""The notices that must go with an FMU. Those of others are taken from the very files that it is built with."""

import re
import textwrap
from collections.abc import Sequence
from importlib.metadata import distribution
from pathlib import Path

from twin import files
from twin.fmi import compiler

_OVERVIEW = """The licences of this FMU. Keep this folder with it when you pass it on.

equations.c and tables.c are generated from the model, and belong to its author. For the models and components that
come with plant-twin, plant-twin.txt applies. The templates that CasADi copies into equations.c are under MIT-0, which
asks for no notice. Nothing of CasADi's library is in this FMU.

"""
_HOLDS = {
    "plant-twin.txt": "the runtime: all other C sources",
    "fmi.txt": "the FMI headers, with which the binaries were compiled",
    "zig.txt": "the compiler's support routines in the binaries",
    "musl.txt": "the mathematical functions among those, which derive from musl",
    "mingw-w64.txt": "the start-up code and C library routines in the Windows binary",
    "gdtoa.txt": "the conversion of numbers to text among those",
}


def licences(version: int, platforms: Sequence[str]) -> dict[str, bytes]:
    """By their path in the FMU, which the standard fixes."""
    zig = Path(str(distribution("ziglang").locate_file("ziglang")))
    texts = {
        "plant-twin.txt": files.read_text(files.SHIPPED / "LICENSE"),
        "fmi.txt": _comment(compiler.headers() / f"fmi{version}Functions.h", "Copyright"),
        "zig.txt": files.read_text(zig / "LICENSE"),
        "musl.txt": files.read_text(zig / "lib/libc/musl/COPYRIGHT"),
    }
    if "windows" in platforms:
        texts["mingw-w64.txt"] = files.read_text(zig / "lib/libc/mingw/COPYING")
        texts["gdtoa.txt"] = _comment(zig / "lib/libc/mingw/gdtoa/gdtoa.h", "The author")
    texts["license.txt"] = _OVERVIEW + "".join(f"{name:16}{_HOLDS[name]}\n" for name in texts)
    return {f"documentation/licenses/{name}": text.encode() for name, text in texts.items()}


def _comment(source: Path, first_words: str) -> str:
    """From these words to the end of their C comment."""
    found = re.search(rf"^( *{first_words}.*?)\*+/", files.read_text(source), re.DOTALL | re.MULTILINE)
    assert found, source
    return textwrap.dedent(found[1])
