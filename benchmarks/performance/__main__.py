"""Measures our speed beside each peer, and writes the table of docs/performance.md. Linux on x86-64 only.

Run: make bench, or python benchmarks/performance [PART]... to print some rows and write nothing.
"""

import argparse
import importlib
import os
import platform
import re
from dataclasses import astuple, replace
from importlib.metadata import version
from pathlib import Path

from timing import Row

PARTS = ("steady", "dynamic", "coupled", "compiling", "commands")
PAGE = Path(__file__).parents[2] / "docs" / "performance.md"
MARKS = ("<!-- make bench writes from here -->\n", "<!-- to here -->\n")
HEAD = "| Work | Ours | Peer | Result | Target | Accuracy |\n|---|---|---|---|---|---|\n"


def line(row: Row) -> str:
    *cells, _, accuracy = astuple(row if row.met else replace(row, target=f"{row.target}: **missed**"))
    return f"| {' | '.join([*cells, accuracy])} |\n"


def machine() -> str:
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    packages = ("CasADi", "TESPy", "CoolProp", "SciPy", "FMPy", "libcosimpy")
    return (
        f"Measured on {name[1] if name else platform.machine()} with {os.cpu_count()} hardware threads, and Python "
        f"{platform.python_version()}.\n{', '.join(f'{package} {version(package)}' for package in packages)}.\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts, table = parser.parse_args().parts, HEAD
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]}. Use {', '.join(PARTS)}.")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads spin, and would count as CPU time
    print(table, end="")
    for part in parts or PARTS:
        for row in importlib.import_module(part).rows():
            table += line(row)
            print(line(row), end="", flush=True)
    if not parts:
        page = PAGE.read_text(encoding="utf-8")
        before, after = page[: page.index(MARKS[0])], page[page.index(MARKS[1]) :]
        PAGE.write_text(f"{before}{MARKS[0]}\n{table}\n{machine()}\n{after}", encoding="utf-8")


if __name__ == "__main__":
    main()
