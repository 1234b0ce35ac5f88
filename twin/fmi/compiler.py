"""Compiles an FMU's sources for any platform, with the C compiler of the `ziglang` wheel."""

import os
import platform
import struct
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from importlib.metadata import version as package_version
from pathlib import Path

import fmpy

from twin import cache
from twin.errors import SolveError
from twin.fmi.sources import COMPILED

HOST = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")

_LINUX_CPU = "aarch64" if HOST == "linux" and platform.machine() == "aarch64" else "x86_64"
# No fused multiply-add, so that processors differ only by their maths libraries.
_FLAGS = ("-std=c99", "-fPIC", "-O1", "-g0", "-fvisibility=hidden", "-ffp-contract=off", "-fno-math-errno")
_SYSTEMS = {"linux": "linux-gnu.2.17", "windows": "windows-gnu", "macos": "macos.11.0"}
_MACH_CPUS = {"x86_64": (0x01000007, 3), "aarch64": (0x0100000C, 0)}


def headers() -> Path:
    """The standard's own, which FMPy carries."""
    return Path(fmpy.__file__).parent / "c-code"


def binaries(files: Mapping[str, str], stem: str, target: str, version: int) -> dict[str, bytes]:
    """The libraries for a platform, by their path in the FMU."""
    if target == "linux":
        folder = "linux64" if version == 2 else f"{_LINUX_CPU}-linux"
        return {f"binaries/{folder}/{stem}.so": _compile(files, f"{stem}.so", f"{_LINUX_CPU}-{_SYSTEMS[target]}")}
    if target == "windows":
        folder = "win64" if version == 2 else "x86_64-windows"
        return {f"binaries/{folder}/{stem}.dll": _compile(files, f"{stem}.dll", f"x86_64-{_SYSTEMS[target]}")}
    built = {cpu: _compile(files, f"{stem}.dylib", f"{cpu}-{_SYSTEMS[target]}") for cpu in _MACH_CPUS}
    if version == 2:  # which has one folder for both processors
        return {f"binaries/darwin64/{stem}.dylib": _universal(built)}
    return {f"binaries/{cpu}-darwin/{stem}.dylib": library for cpu, library in built.items()}


def host_library(source: Path) -> Path:
    """One C file, compiled to be loaded into this process."""
    cpu = "aarch64" if platform.machine().lower() in ("aarch64", "arm64") else "x86_64"
    arguments = ["-target", f"{cpu}-{_SYSTEMS[HOST]}", "-shared", "-s", source.name]
    return _built({source.name: source.read_bytes()}, arguments, source.stem + fmpy.sharedLibraryExtension)


def _compile(files: Mapping[str, str], library: str, triple: str) -> bytes:
    slow, main = COMPILED
    equations = _built({slow: files[slow].encode()}, ["-target", triple, "-c", slow], "equations.o").read_bytes()
    inputs = {name: text.encode() for name, text in files.items() if name != slow} | {"equations.o": equations}
    naming = [f"-Wl,-install_name,@rpath/{library}"] if "macos" in triple else []
    return _built(inputs, ["-target", triple, "-shared", "-s", *naming, main, "equations.o"], library).read_bytes()


def _built(files: Mapping[str, bytes], arguments: list[str], product: str) -> Path:
    key = cache.digest(package_version("ziglang"), product, *arguments, *_FLAGS, *files.values())
    return cache.made(cache.folder() / f"{key}.built", lambda: _zig(files, arguments, product))


def _zig(files: Mapping[str, bytes], arguments: list[str], product: str) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            (Path(scratch) / name).write_bytes(content)
        command = [
            sys.executable,
            "-m",
            "ziglang",
            "cc",
            *_FLAGS,
            f"-I{headers()}",
            *arguments,
            "-o",
            product,
        ]
        caches = {"ZIG_GLOBAL_CACHE_DIR": str(cache.folder() / "zig"), "ZIG_LOCAL_CACHE_DIR": scratch}
        done = subprocess.run(command, cwd=scratch, env=os.environ | caches, capture_output=True, text=True)
        if done.returncode:
            raise SolveError(f"{product} could not be compiled:\n{done.stderr[-2000:]}")
        return (Path(scratch) / product).read_bytes()


def _universal(libraries: Mapping[str, bytes]) -> bytes:
    """A Mach-O file that holds a library for each processor, each on a 16 KiB boundary."""
    page = 1 << 14
    header, body = struct.pack(">II", 0xCAFEBABE, len(libraries)), b""
    for cpu, library in libraries.items():
        body += bytes(-len(body) % page)
        header += struct.pack(">5I", *_MACH_CPUS[cpu], page + len(body), len(library), 14)
        body += library
    return header.ljust(page, b"\0") + body
