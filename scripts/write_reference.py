"""Writes docs/reference.md from the declarations and the shipped models."""

import importlib
import inspect
import pkgutil
from pathlib import Path

import twin
from twin import components, engine
from twin.modelling import Component, Input, Output, Parameter, State
from twin.modelling.declarations import Quantity
from twin.modelling.ports import Connector
from twin.systems.layers import read_written, spelling
from twin.systems.structures import PLANT_MACHINES, SYSTEMS
from twin.units import UNITS

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs/reference.md"
MODELS = sorted((ROOT / "models").glob("*.toml"))
KINDS = (Input, Parameter, State, Output)
HEAD = """# Reference

`python scripts/write_reference.py` writes this page. It has the [models](#models) with their inputs and main results,
the [systems](#systems) that a model file can name, the [components](#components), and the [units](#units).
`twin solve MODEL --all` lists every signal of a model with its value.
"""


def classes():
    found = {}
    for package in (components, engine):
        below = (each.name for each in pkgutil.walk_packages(package.__path__, f"{package.__name__}."))
        for module in map(importlib.import_module, below):
            for name, kind in inspect.getmembers(module, inspect.isclass):
                if issubclass(kind, Component) and kind.__module__ == module.__name__ and not name.startswith("_"):
                    found[f"{module.__name__}.{name}".removeprefix("twin.").removeprefix("components.")] = kind
    return dict(sorted(found.items()))


def table(headings, rows):
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([f"| {' | '.join(headings)} |", "|---" * len(headings) + "|", *lines, ""]) if lines else ""


def figure(value):
    return "" if value is None else f"{value:.6g}"


def span(declared):
    return "0 or 1" if declared.switch else declared.span


def models():
    yield "## Models\n"
    for path in MODELS:
        model, written = twin.load(path), read_written(path)
        objectives = ", ".join(f"`{name}`" for name in written.objectives)
        yield f"### {path.stem}\n"
        yield f"{model.file.title}. Its system is `{model.file.system}`." + (
            f" Objectives: {objectives}.\n" if objectives else "\n"
        )
        wanted = model.file.specification
        given = [s for s in model.dae.inputs if s.listed and s.name not in wanted.size]
        given += map(model.dae.signal, wanted.given)
        values = model.values | wanted.given
        yield table(
            ("Input or target", "Value", "Range", "Meaning"),
            (
                (f"`{s.name}`", figure(values.get(s.name, s.default)), span(s.declared), s.declared.description)
                for s in given
            ),
        )
        results = (signal for signal in model.shown if signal not in given)
        yield table(("Result", "Meaning"), ((f"`{s.name}`", s.declared.description) for s in results))


def choices(key):
    if "const" in key or "enum" in key or key["type"] == "boolean":
        every = [key["const"]] if "const" in key else key.get("enum", [False, True])
        return ", ".join(f"`{spelling(each)}`" for each in sorted(every, key=lambda each: each != key["default"]))
    return f"`{key['default']}`, or " + (f"{key['minimum']} to {key['maximum']}" if "minimum" in key else "another")


def systems():
    yield "## Systems\n"
    yield "The first value of each key of `[structure]` is its default.\n"
    rows = []
    for name, structure in sorted(SYSTEMS.items()):
        keys = structure.model_json_schema()["properties"]
        rows.append((f"`{name}`", "<br>".join(f"`{key}`: {choices(each)}" for key, each in keys.items())))
    yield table(("System", "Keys"), rows)
    yield (
        "`cooling_water` in `series` passes the absorber first. `sequencer` adds start, stop and dilution: "
        "`chiller.enabled` and the pumps' rated flows then replace their flows as inputs. The `chiller` of a plant is "
        + ", ".join(f"`{name}`" for name in PLANT_MACHINES)
        + ".\n"
    )


def quantities(kind, listed):
    """Without those that it takes from one of the listed classes."""
    inherited = [each for base in kind.__bases__ if base in listed for each in base.declared(Quantity).values()]
    for attribute, declared in kind.declared(Quantity).items():
        if isinstance(declared, KINDS) and declared not in inherited:
            name = "_".join(filter(None, (declared.shared or attribute, declared.unit.key)))
            role = next(each.__name__.lower() for each in KINDS if isinstance(declared, each))
            default = figure(declared.value) if isinstance(declared, Parameter | Input) else ""
            yield f"`{name}`", role, default, span(declared), declared.description


def parts():
    yield "## Components\n"
    yield "In a model, each name follows that of its part. Inner variables are left out. The classes are not public.\n"
    every = classes()
    titles = {kind: name for name, kind in every.items()}
    for name, kind in every.items():
        bases = [
            f"[{base.__name__}](#{titles[base].replace('.', '').lower()})" for base in kind.__bases__ if base in titles
        ]
        ports = [
            f"`{port}` ({type(c).__name__.lower()}, {c.medium.name})" for port, c in kind.declared(Connector).items()
        ]
        sentences = [" ".join((kind.__doc__ or "").split("\n\n")[0].split())]
        sentences += [f"It has all that {' and '.join(bases)} has."] * bool(bases)
        sentences += [f"Ports: {', '.join(ports)}."] * bool(ports)
        yield f"### {name}\n\n{' '.join(sentences).strip()}\n"
        yield table(("Name", "Is", "Default", "Range", "Meaning"), quantities(kind, titles))


def units():
    yield "## Units\n"
    yield 'A declaration takes one of these, or `""` for a pure number, and the signal\'s name ends in it.\n'
    yield ", ".join(f"`{key}`" + f" ({unit.label})" * (key != unit.label) for key, unit in UNITS.items() if key) + "."


if __name__ == "__main__":
    PAGE.write_text("\n".join(filter(None, [HEAD, *models(), *systems(), *parts(), *units()])) + "\n", encoding="utf-8")
