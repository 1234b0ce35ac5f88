"""Finds the sources, runs their cases, and writes the result as docs/validation.md has it."""

import importlib
import pkgutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from twin import validation
from twin.errors import InputError, listing, suggestion
from twin.validation.checks import Case, Check, Source


@dataclass(frozen=True)
class Result:
    source: Source
    case: Case
    checks: list[Check]

    def as_json(self) -> dict[str, Any]:
        checks = [vars(check) | {"passed": check.passed} for check in self.checks]
        return {"source": self.source.key, "title": self.case.title, "note": self.case.note, "checks": checks}


def sources(keys: Sequence[str] = ()) -> list[Source]:
    names = (module.name for module in pkgutil.iter_modules(validation.__path__, "twin.validation."))
    modules = (importlib.import_module(name) for name in names)
    found: dict[str, Source] = {module.SOURCE.key: module.SOURCE for module in modules if hasattr(module, "SOURCE")}
    for key in (key for key in keys if key not in found):
        raise InputError(f"There is no source '{key}'. Use {listing(found)}.{suggestion(key, found)}")
    return [found[key] for key in keys or found]


def verdict(check: Check) -> str:
    return "FAILED" if not check.passed else "known deviation" if check.reason else "met"


def cells(check: Check) -> list[str]:
    """Name, published value, ours, and what is allowed."""
    allowed = " ".join(filter(None, (check.side, f"± {_figure(check.tolerance, 2)}" * bool(check.tolerance))))
    physical = f"{_figure(check.physical)} " if check.physical is not None else ""
    return [check.name, _figure(check.published, 7), _figure(check.ours), physical + allowed]


def markdown(results: Sequence[Result]) -> str:
    return "\n".join(_lines(results)) + "\n"


def _lines(results: Sequence[Result]) -> Iterator[str]:
    checks = [check for result in results for check in result.checks]
    counts = {word: sum(verdict(check) == word for check in checks) for word in ("met", "known deviation", "FAILED")}
    yield "# Validation\n"
    yield "`twin validate --markdown docs/validation.md` writes this page. All the sources are calculations, not"
    yield "measurements. A known deviation is judged against the physical value beside its tolerance.\n"
    yield f"Met: {counts['met']}. Known deviations: {counts['known deviation']}. Failed: {counts['FAILED']}."
    source = None
    for result in results:
        if result.source is not source:
            source = result.source
            yield f"\n## {source.key}\n\n{source.citation}"
        reasons = list(dict.fromkeys(check.reason for check in result.checks if check.reason))
        yield f"\n### {result.case.title}\n" + f"\n{result.case.note}\n" * bool(result.case.note)
        yield "| Quantity | Published | Ours | Allowed | Result |\n|---|--:|--:|--:|---|"
        for check in result.checks:
            mark = f" {reasons.index(check.reason) + 1}" if check.reason else ""
            yield f"| {' | '.join(cells(check))} | {verdict(check)}{mark} |"
        if reasons:
            yield "\n" + "\n".join(f"{number}. {reason}" for number, reason in enumerate(reasons, 1))


def _figure(value: float, digits: int = 4) -> str:
    return f"{value:.0f}" if abs(value) >= 10**digits else f"{value:.{digits}g}"
