"""Commands that ask a model a question."""

from dataclasses import asdict
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.options import AsJson, ModelName, Settings


def solve(
    model: ModelName,
    set_: Settings = None,
    as_json: AsJson = False,
    everything: Annotated[bool, typer.Option("--all", help="Print every signal and parameter.")] = False,
) -> None:
    """Solve one steady point.

    Example: twin solve linhares --set ambient.temperature_C=35 --set chiller.enabled=0
    """
    from twin.systems.model import load

    loaded = load(model)
    solution = loaded.solve(options.settings(set_))
    if as_json:
        options.print_json({"values": dict(solution), "warnings": solution.warnings})
        return
    signals = [loaded.dae.signal(name) for name in solution] if everything else loaded.shown
    options.print_rows(
        loaded.file.title or loaded.name,
        ("Signal", "Value", "Unit", "Meaning"),
        (
            (
                s.name,
                solution[s.name],
                s.unit.label,
                s.declared.description + " (can be set)" * (s.name in loaded.dae.known_index),
            )
            for s in signals
        ),
    )
    options.warn(solution.warnings)


def advise(model: ModelName, set_: Settings = None, as_json: AsJson = False) -> None:
    """Find the most profitable steady setpoints that keep the limits.

    Example: twin advise linhares --set ambient.temperature_C=26 --set prices.fuel_USD_kg=0.2
    """
    from twin.advisory.advisor import Advisor
    from twin.systems.model import load

    advice = Advisor(load(model)).advise(options.settings(set_))
    if as_json:
        options.print_json(asdict(advice))
        return
    options.print_rows(
        f"Gain: {advice.gain_USD_h:.2f} US$/h",
        ("Setpoint", "Present", "Advised"),
        ((name, advice.present[name], value) for name, value in advice.setpoints.items()),
    )
    print(f"At a limit: {', '.join(advice.binding) or 'nothing'}")
    options.warn(f"with the present setpoints, {text}" for text in advice.broken_now)


COMMANDS = (solve, advise)
