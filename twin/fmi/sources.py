"""The C sources of an FMU: the equations from CasADi, tables of its variables, and the runtime."""

import json
import math
import re
from collections.abc import Iterable
from pathlib import Path

import casadi
import numpy as np

from twin import cache
from twin.fmi.interface import Interface
from twin.maths import Real
from twin.modelling.dae import bounds, scales
from twin.modelling.declarations import Inventory
from twin.modelling.derivatives import jacobian
from twin.modelling.steady import replaced_rows

COMPILED = ("equations.c", "fmu.c")
"""The files to compile. The first is slow, and does not change with the model file's numbers."""

_RUNTIME = Path(__file__).parent / "runtime"
_COMMON = ("linear.c", "solvers.c", "instance.c", "variables.c")

_MOST_OPTIMISED = {"model_forward": 0, "model_results": 8_000, "model_jacobian": 60_000}
"""Operations. The optimiser's time grows far faster than a function's length, and runs to minutes past these."""
_UNOPTIMISED = "#ifdef __clang__\n__attribute__((optnone))\n#endif\n"


def sources(interface: Interface, version: int) -> tuple[dict[str, str], str]:
    """The files by name, and the token that ties a binary to its description and to its saved states."""
    functions = _functions(interface)
    generator = casadi.CodeGenerator("equations.c", {"with_export": False, "casadi_int": "int", "prefix": "model"})
    for function in functions:
        generator.add(function)
    runtime = (*_COMMON, f"fmi{version}.c")
    files = {name: (_RUNTIME / name).read_text(encoding="utf-8") for name in ("instance.h", *runtime)}
    files |= {"equations.c": _sparing(generator.dump(), functions), "tables.c": _tables(interface)}
    dae = interface.dae
    token = f"{{{cache.digest(dae.name, str(interface.steady), *files.values())}}}"
    sizes = {
        "MODEL_NAME": json.dumps(dae.name),
        "TOKEN": json.dumps(token),
        "STEADY": int(interface.steady),
        "NX": len(dae.states),
        "NZ": len(dae.algebraics),
        "NP": len(dae.knowns),
        "NY": len(interface.results),
        "NNZ": dae.jacobian.nnz_out(0),
        "NTOTALS": len(dae.conserved),
        "NVARIABLES": len(interface.variables),
        "NWORK": max(function.sz_w() for function in functions),
        "NARG": max(function.sz_arg() for function in functions),
        "NRES": max(function.sz_res() for function in functions),
    }
    lines = ["/* Compile this and equations.c, as C99, with the FMI headers on the include path. */"]
    lines += [f"#define {name} {value}" for name, value in sizes.items()]
    lines += [f'#include "{name}"' for name in ("instance.h", "tables.c", *runtime)]
    return files | {"fmu.c": "\n".join(lines) + "\n"}, token


def _sparing(source: str, functions: Iterable[Real]) -> str:
    """With the functions that are not worth optimising marked."""
    for function in functions:
        if function.n_instructions() > _MOST_OPTIMISED.get(function.name(), math.inf):
            source = re.sub(rf"(/\* {function.name()}:.*\n)", rf"\1{_UNOPTIMISED}", source, count=1)
    return source


def _functions(interface: Interface) -> list[Real]:
    dae = interface.dae
    w, p = dae.residual.sx_in()
    dw, dp = casadi.SX.sym("dw", w.numel()), casadi.SX.sym("dp", p.numel())
    everything = [*interface.result_function(w, p), dae.start(p)]
    (slopes,) = casadi.forward(everything, [w, p], [[dw, dp]])
    count, pattern = len(dae.states), dae.jacobian.sparsity_out(0)
    residual = dae.residual(w, p)
    algebraic = residual[count:, 0]
    padded = casadi.vertcat(casadi.SX.zeros(count), algebraic)
    block = casadi.diagcat(casadi.SX(count, count), jacobian(algebraic, w[count:, 0]))
    return [
        casadi.Function("model_algebraic_residual", [w, p], [padded]),
        casadi.Function("model_algebraic_jacobian", [w, p], [casadi.project(block, pattern), padded]),
        casadi.Function("model_residual", [w, p], [residual]),
        casadi.Function("model_jacobian", [w, p], [dae.jacobian(w, p), residual]),
        casadi.Function("model_start", [p], [dae.start(p)]),
        casadi.Function("model_forward", [w, p, dw, dp], [casadi.densify(slope) for slope in slopes]),
        interface.result_function,
    ]


def _tables(interface: Interface) -> str:
    dae = interface.dae
    variables = [
        (
            v.name,
            v.kind.value,
            v.index,
            v.unit.factor,
            v.unit.offset,
            v.start,
            v.declared.minimum,
            v.declared.maximum,
            v.nominal,
            int(v.fixed),
        )
        for v in interface.variables
    ]
    start = dae.vector(interface.point)
    relative = np.array([isinstance(signal.declared, Inventory) for signal in dae.unknowns], dtype=bool)
    scale = np.where(relative, 0.0, scales(dae.unknowns, start))
    described = {v.name: v.unit.to_si(v.start) for v in interface.variables[1:]}
    unknowns = [
        (
            signal.name,
            label,
            described.get(signal.name, float(f"{value:.10g}")),
            low,
            high,
            float(f"{size:.2g}"),
        )
        for signal, label, value, low, high, size in zip(
            dae.unknowns, dae.labels, start, *bounds(dae.unknowns), scale, strict=True
        )
    ]
    totals = [(row, tuple(weights + 0.0)) for row, weights in zip(replaced_rows(dae), dae.conserved, strict=True)]
    rows, columns = dae.jacobian.sparsity_out(0).get_triplet()
    return "".join(
        (
            _table("Variable VARIABLES", variables),
            _table("Unknown UNKNOWNS", unknowns),
            _table("Total TOTALS", totals),
            _table("int JACOBIAN_ROWS", rows, ", "),
            _table("int JACOBIAN_COLUMNS", columns, ", "),
        )
    )


def _table(declaration: str, rows: Iterable[object], between: str = ",\n    ") -> str:
    content = between.join(map(_literal, rows)) or "0"  # C has no empty arrays
    return f"static const {declaration}[] = {{\n    {content}\n}};\n"


def _literal(value: object) -> str:
    if isinstance(value, tuple):
        return f"{{{', '.join(map(_literal, value))}}}"
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else "INFINITY" if value > 0 else "-INFINITY"
    return json.dumps(value, ensure_ascii=False)
