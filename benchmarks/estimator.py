"""The estimator on the mismatched simulated plant, in the weather of Linhares 2024. For docs/estimator.md.

    python -m benchmarks.estimator RESULTS.jsonl [--seeds 20] [--case NAME]...

Each run adds a line to the file, and runs that are there already are not made again. All take about half an hour.
"""

import argparse
import json
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from benchmarks.trials import LINHARES_2024, MARGIN, Trial, shipped, trial
from twin.estimation.estimator import SOLUBILITY_SIGMA
from twin.estimation.machine import Machine
from twin.estimation.results import TIME_TO_LIMIT
from twin.simulator.faults import KINDS

ONSET = 3
INSIDE = ("absorber.temperature_C", "desorber.temperature_C", "evaporator.pressure_kPa", "condenser.pressure_kPa")
REDUNDANT = [f"chiller.{stream}_water_{end}_C" for stream in ("hot", "cooling", "chilled") for end in ("in", "out")]
HOURS = {
    "absorber-fouling": 6, "radiator-fouling": 6, "air-leak": 12, "power-loss": 24, "cold-cooling-water": 3,
    "sensor-drift": 5, "sensor-stuck": 2, "sensor-dropout": 2, "healthy": 7 * 24 - ONSET,
}  # fmt: skip
FURTHER = {
    "absorber-fouling+inside": 6, "condenser-fouling": 6, "condenser-fouling+inside": 6, "coil-fouling": 6,
    "tower-fouling": 6, "slow-air-leak": 12,
}  # fmt: skip
"""With a quarter of the seeds. Those marked +inside have four sensors in the chiller's shells."""
FEBRUARY = datetime(2024, 2, 1, tzinfo=UTC).timestamp()


def uncorrected(outcome: Trial) -> np.ndarray:
    """The margin of the model file's chiller on the same measured inlets, with no estimation."""
    model = shipped()[0].own_model
    dae, point = model.machines[0], model.steady({})
    names = [signal.name for signal in dae.inputs]
    machine, given, margins = Machine(dae, model.key, point, names, [MARGIN]), {}, []
    none, zeros = np.zeros((len(names), 1)), np.zeros(len(names))
    for sample in outcome.samples:
        given |= {name: max(sample.values[name].value, 0) for name in names if sample.values[name].value is not None}
        inlets = np.array([given[name] for name in names])
        machine.advance(60, inlets, none, zeros) if margins else machine.start(inlets, none, zeros)
        margins.append(machine.values[0])
    return np.array(margins)


def run(case: str, seed: int) -> dict:
    name, _, inside = case.partition("+")
    target = REDUNDANT[seed % len(REDUNDANT)] if name == "sensor-drift" else name in KINDS and KINDS[name].target
    faults = [f"{name}@{ONSET}" + f":{target}" * name.startswith("sensor")] if target else []
    hours, start = (30 * 24, FEBRUARY) if case == "month" else (ONSET + (HOURS | FURTHER)[case], None)
    outcome = trial(seed, hours, faults, LINHARES_2024, INSIDE if inside else (), start)
    counted = slice(60 * ONSET if faults else 0, None)
    truth, sigma = outcome.true(MARGIN), outcome.sigma(MARGIN)[counted]
    error = (outcome.estimated(MARGIN) - truth)[counted]
    flagged = outcome.estimated(TIME_TO_LIMIT) < 1800
    finding = next((f for f in outcome.findings[-1] if f.subject == target), None)
    rival = next((f for f in outcome.findings[-1] if target in f.alternatives), None)
    line = {
        "case": case, "seed": seed, "hours": (len(truth) - 1) / 60, "failed_steps": outcome.failed_steps,
        "unknown": float(np.mean(np.isnan(error))), "square": float(np.nanmean(error**2)),
        "worst": float(np.nanmax(np.abs(error))), "sigma": float(np.nanmedian(sigma)),
        "inside": float(np.mean(np.abs(error) <= 2 * sigma)),
        "inside_without_line": float(np.mean(error**2 <= 4 * (sigma**2 - SOLUBILITY_SIGMA**2))),
        "uncorrected_square": float(np.mean((uncorrected(outcome) - truth)[counted] ** 2)),
        "crystallized": bool(truth[-1] < 0), "lead_min": int(np.argmin(flagged[::-1])),
        "blamed": finding is not None, "among_rivals": rival is not None, "size": finding and finding.size,
        "found_min": next((k for k, row in enumerate(outcome.findings) if target in [f.subject for f in row]), None),
        "others": [subject for subject in outcome.subjects() if subject != target],
        "alarms": outcome.alarms, "cpu_ms": 1e3 * float(np.mean(outcome.cpu[1:])),
    }  # fmt: skip
    if target and target.endswith(".cleanliness_pct"):
        line["own_loss"] = 100 * (1 - outcome.estimated(target)[-1] / outcome.estimated(target)[60 * ONSET])
    if not faults:
        shared = [n for n in outcome.truth[0] if outcome.results[-1].get(n) and outcome.results[-1][n].sigma]
        errors = {n: np.abs(outcome.estimated(n) - outcome.true(n)) for n in shared}
        line["covered"] = {n: float(np.mean(errors[n] <= 2 * outcome.sigma(n) + 1e-9)) for n in shared}
    return line


def report(lines: list[dict]) -> None:
    print("| Case | Runs | Margin RMS, K | Worst run | Uncorrected | In 2σ | Without the line's σ | Median σ, K |")
    for case in dict.fromkeys(line["case"] for line in lines):
        runs = [line for line in lines if line["case"] == case]
        square, open_loop, inside, bare, sigma = (
            np.array([line[key] for line in runs])
            for key in ("square", "uncorrected_square", "inside", "inside_without_line", "sigma")
        )
        print(
            f"| `{case}` | {len(runs)} | {square.mean() ** 0.5:.2f} | {square.max() ** 0.5:.2f} | "
            f"{open_loop.mean() ** 0.5:.2f} | {inside.mean():.1%} | {bare.mean():.0%} | {np.median(sigma):.2f} |"
        )
    for case in dict.fromkeys(line["case"] for line in lines):
        runs = [line for line in lines if line["case"] == case]
        unknown, cpu = (np.mean([r[key] for r in runs]) for key in ("unknown", "cpu_ms"))
        print(f"\n{case}: failed steps {sum(r['failed_steps'] for r in runs)}, unknown {unknown:.2%}")
        print(f"  CPU per update {cpu:.1f} ms; worst error {max(r['worst'] for r in runs):.1f} K")
        print("  other findings:", {r["seed"]: r["others"] for r in runs if r["others"]})
        if leads := [r["lead_min"] for r in runs if r["crystallized"]]:
            print(f"  crystallized in {len(leads)}, flagged {min(leads)} to {max(leads)} min ahead")
        if found := [r for r in runs if r["blamed"]]:
            minutes = [r["found_min"] - 60 * ONSET for r in found]
            print(
                f"  blamed in {len(found)}, after {min(minutes)} to {max(minutes)} min; sizes", _sorted(found, "size")
            )
        if any(r["among_rivals"] for r in runs):
            print(f"  named as a rival in {sum(r['among_rivals'] and not r['blamed'] for r in runs)} more")
        if "own_loss" in runs[0]:
            print("  loss in the parameter's own estimate:", _sorted(runs, "own_loss"))
        if "covered" in runs[0]:
            names, days = [name for r in runs for _, name in r["alarms"]], sum(r["hours"] for r in runs) / 24
            print(f"  {len(names) / days:.2f} alarms a day:", {name: names.count(name) for name in set(names)})
            covered = {
                name: round(float(np.mean([r["covered"][name] for r in runs])), 2) for name in runs[0]["covered"]
            }
            print(f"  of {len(covered)} signals, in 2σ under 90 %:", {n: c for n, c in covered.items() if c < 0.9})


def _sorted(runs: list[dict], key: str) -> list[float]:
    return sorted(round(r[key], 1) for r in runs if r[key] is not None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--case", action="append", choices=[*HOURS, *FURTHER, "month"])
    given = parser.parse_args()

    def lines() -> list[dict]:
        return [json.loads(line) for line in given.results.read_text().splitlines()] if given.results.exists() else []

    for case in given.case or [*HOURS, *FURTHER, "month"]:
        for seed in range(given.seeds if case in HOURS else given.seeds // 4 if case in FURTHER else 1):
            if (case, seed) not in {(line["case"], line["seed"]) for line in lines()}:
                line = json.dumps(run(case, seed))
                with given.results.open("a") as file:
                    print(line, file=file)
    report(lines())


if __name__ == "__main__":
    main()
