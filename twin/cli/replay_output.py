"""What `twin replay` and `twin sweep` print."""

from collections.abc import Mapping
from typing import Any

from twin.cli import options
from twin.replay import totals
from twin.replay.comparison import Answer, Comparison
from twin.replay.sweep import PERCENTILES, Sweep

_MOST_SHOWN = 40


def as_json(found: Comparison) -> dict[str, Any]:
    def result(answer: Answer) -> dict[str, Any]:
        outcome, notes = answer.outcome, found.question.conditions.notes
        return {"totals": outcome.totals, "coupling": outcome.coupling, "warnings": notes + outcome.warnings}

    baseline, *others = found.answers
    scenarios = {
        answer.case.name: result(answer)
        | {"title": answer.case.title, "difference": answer.difference, "crossover_fuel_USD_kg": answer.crossover}
        for answer in others
    }
    scenarios |= {name: {"error": str(error)} for name, error in found.failures.items()}
    seen = found.question.estimates
    estimated = seen and {"least_margin_K": seen.least_margin_K, "findings": seen.findings}
    return result(baseline) | {"scenarios": scenarios, "estimated": estimated}


def in_words(point: Mapping[str, float]) -> str:
    return ", ".join(f"{name}={value:.6g}" for name, value in point.items())


def print_comparison(found: Comparison) -> None:
    baseline, *others = found.answers
    if found.question.estimates:
        print(*found.question.estimates.lines(), "", sep="\n")
    if not others:
        options.print_rows("Totals", ("Name", "Value"), baseline.outcome.totals.items())
    for answer in others:
        columns = baseline.outcome.totals, answer.outcome.totals, answer.difference
        rows = [(name, *(column.get(name, "–") for column in columns)) for name in columns[0] | columns[1]]
        options.print_rows(answer.case.title or answer.case.name, ("Name", "Baseline", "Scenario", "Difference"), rows)
        print(answer.verdict + "\n" if answer.verdict else "")
    coupling = baseline.outcome.coupling
    print(f"{'Baseline: ' if others else ''}{coupling['steps']} steps, and {coupling['rollbacks']} done again.")
    if coupling["worst_connection"]:
        print(f"Coupling error: at most {coupling['coupling_error']:.2g}, at {coupling['worst_connection']}.")
    if coupling["energy_lost_by_cut_kWh"]:
        print(f"Energy lost at the cuts: {coupling['energy_lost_kWh']:.3g} kWh.")
    options.warn(found.warnings)


def print_sweep(found: Sweep, spreads: list[dict[str, Any]]) -> None:
    for spread in spreads[:_MOST_SHOWN]:
        title = ", ".join(filter(None, (spread["scenario"], in_words(spread["point"]), f"{spread['samples']} samples")))
        rows = [(name, *values) for name, values in spread["totals"].items() if not name.startswith("replay.")]
        options.print_rows(title, ("Name", *(f"{share} %" for share in PERCENTILES)), rows)
    done = [row for row in found.rows if row.totals]
    if done and not spreads:
        main = [n for n in (totals.NET, totals.EARNINGS, totals.LEAST_MARGIN) if all(n in row.totals for row in done)]
        main += [name for name in done[0].totals if name.endswith(totals.MEAN)][:3]
        cells: list[Any] = [(row.scenario, *row.point.values(), *(row.totals[name] for name in main)) for row in done]
        options.print_rows("Cases", ("Scenario", *done[0].point, *main), cells[:_MOST_SHOWN])
    if len(spreads or done) > _MOST_SHOWN:
        print(f"Those are the first {_MOST_SHOWN}. --output and --json give all.")
    if warned := [row for row in done if row.warnings]:
        first = f"{warned[0].scenario} at {in_words(warned[0].point)}: {warned[0].warnings[0]}"
        options.warn([f"{len(warned)} cases have warnings, which --output and --json give. The first is {first}"])
