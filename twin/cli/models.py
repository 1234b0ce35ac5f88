"""Commands that ask a model a question."""

from contextlib import closing
from dataclasses import asdict
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.analysis import DeadState, Report, WithExergy, check, print_exergy
from twin.cli.appraisal import appraised, print_appraisal
from twin.cli.options import AsJson, AsPublished, ModelName, Settings


def solve(
    model: ModelName,
    set_: Settings = None,
    as_json: AsJson = False,
    everything: Annotated[bool, typer.Option("--all", help="Print every signal and parameter.")] = False,
    as_published: AsPublished = False,
    rate: Annotated[bool, typer.Option("--rate", help="Off design: keep the sizes of a specification.")] = False,
    with_exergy: WithExergy = False,
    dead_state: DeadState = 25,
    report: Report = None,
) -> None:
    """Solve one steady point.

    Example: twin solve linhares --set ambient.temperature_C=35 --set chiller.enabled=0
    """
    from twin.studies.exergy import exergy
    from twin.systems.model import load

    check(report, dead_state)
    with options.working(options.BUILDING) as tell:
        loaded, values = load(model, as_published=as_published).chosen(options.settings_and_choices(set_))
        tell("Solving")
        named = loaded.steady(values) if rate else loaded.specified(values)
    solution, analysis = loaded.solution(named), exergy(loaded, named, dead_state) if with_exergy else None
    warnings = solution.warnings + loaded.doubts(values) + (analysis.warnings if analysis else [])
    if report:
        from twin.reports.page import write
        from twin.studies.report import of_point

        write(report, of_point(loaded, named, values, dead_state))
    if as_json:
        more = {"exergy": analysis.as_json()} if analysis else {}
        options.print_json({"values": appraised(solution), **more, "warnings": warnings})
        return
    options.print_signals(loaded, solution, solution if everything else (signal.name for signal in loaded.shown))
    print_appraisal(solution)
    if analysis:
        print_exergy(analysis)
    options.warn(warnings)


def advise(model: ModelName, set_: Settings = None, as_json: AsJson = False) -> None:
    """Find the most profitable setpoints that keep the limits, and a safe first step towards them.

    Example: twin advise linhares --set ambient.temperature_C=26 --set prices.fuel_USD_kg=0.2
    """
    from twin.advisory.advisor import Advisor
    from twin.fmi.plan import load_plan
    from twin.replay.scenario import chosen

    given = options.settings_and_choices(set_)
    with options.working(options.BUILDING) as tell:
        plan, values = chosen(load_plan(model), given)
        with closing(Advisor(plan)) as advisor:
            tell("Searching")
            advice = advisor.optimum(values)
    if as_json:
        whole = {name: value for name, value in asdict(advice).items() if name not in _LIVE_ONLY}
        options.print_json(whole | {"setpoints": advice.target, "first_step": advice.setpoints})
        return
    options.print_rows(
        f"Gain: {advice.gain_USD_h:.2f} ± {advice.gain_sigma_USD_h:.2f} US$/h",
        ("Setpoint", "Present", "First step", "Advised"),
        ((name, advice.present[name], advice.setpoints[name], value) for name, value in advice.target.items()),
    )
    print(advice.reason)
    for name in advice.binding:
        cost = f": easing it by one would earn {advice.costs[name]:.2g} US$/h" if name in advice.costs else ""
        print(f"At a limit: {name}{cost}")


_LIVE_ONLY = ("status", "time", "expires", "target", "searched", "wary_until", "offsets")
COMMANDS = (solve, advise)
