"""The HTML report of a steady point or of a design study. A section that has nothing to show is left out."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from twin.errors import InputError
from twin.reports.page import Section, page
from twin.studies.exergy import DEAD_STATE_C, analyse
from twin.studies.network import Network
from twin.studies.report import costs, flows, profiles, study
from twin.studies.report.duhring import duhring
from twin.studies.report.tables import signals
from twin.studies.search import Optimum
from twin.systems.layers import spelling
from twin.systems.model import Model
from twin.systems.solution import Solution


def of_point(
    model: Model, named: Mapping[str, float], given: Mapping[str, Any], dead_state_C: float = DEAD_STATE_C
) -> str:
    """`named` has every signal, and `given` what the user set."""
    return _page(model, "One steady point.", model.solution(named), named, given, dead_state_C, ())


def of_study(found: Optimum, dead_state_C: float = DEAD_STATE_C) -> str:
    hours, what = found.hours, f"Design study, objective “{found.model.variant.objective}”."
    shown = max(range(len(hours)), key=lambda index: hours[index].share)
    if len(hours) > 1:
        what += (
            f" Results and costs are means over {len(hours)} typical hours. Charts, states and inputs are those of the "
            f"commonest, which stands for {100 * hours[shown].share:.0f} % of the time."
        )
    named = found.best.points[shown]
    return _page(found.model, what, found.values, named, found.fixed, dead_state_C, list(study.sections(found)))


def _page(
    model: Model,
    what: str,
    results: Solution,
    named: Mapping[str, float],
    given: Mapping[str, Any],
    dead_state_C: float,
    first: Sequence[Section],
) -> str:
    physics, doubts = _physics(Network(model, named), dead_state_C)
    settings = {**model.file.structure, **given}
    sizes = [*model.file.specification.size, *(name for part in model.file.design.values() for name in part.size)]
    sections = [
        Section("Warnings", items=[*results.warnings, *doubts]),
        *first,
        Section("Results", grid=signals(model, results, (signal.name for signal in model.shown))),
        *costs.sections(model, results),
        *physics,
        Section("Inputs", grid=signals(model, named, (s.name for s in model.dae.inputs if s.listed))),
        Section("Sizes", grid=None if first else signals(model, results, sizes)),
        Section("Structure and settings", items=[f"{name} = {spelling(value)}" for name, value in settings.items()]),
    ]
    conventions = " With its source's own simplifications, not the default physics." * model.variant.as_published
    subtitle = f"{what} Calculated from {model.path.name}, not measured.{conventions}"
    return page(model.file.title or model.name, subtitle, [s for s in sections if s.grid or s.charts or s.items])


def _physics(network: Network, dead_state_C: float) -> tuple[list[Section], list[str]]:
    """A state outside the properties' range costs the report the sections that need it, and not the rest."""
    sections: list[Section] = []
    doubts: list[str] = []

    @contextmanager
    def unless_out_of_range(what: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            doubts.append(f"The report has no {what}. {error}")

    with unless_out_of_range("Dühring chart"):
        sections.append(duhring(network))
    with unless_out_of_range("temperature profiles"):
        sections.append(profiles.section(network))
    with unless_out_of_range("states, energy or exergy"):
        analysis = analyse(network, dead_state_C)
        sections += [part(analysis) for part in (flows.energy, flows.exergy, flows.destruction, flows.states)]
        doubts += analysis.warnings
    return sections, doubts
