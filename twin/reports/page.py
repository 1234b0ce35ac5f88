"""One HTML file that loads nothing and runs nothing. All text is escaped, whoever wrote it."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import jinja2

from twin import cache, units
from twin.errors import InputError
from twin.reports.charts import Chart


@dataclass(frozen=True)
class Grid:
    """A table. The first cell of a row is its heading. A cell's second line is shown smaller."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: bool = True
    columns: bool = False
    """For a long list of names and values: set in columns, without headings."""


@dataclass(frozen=True)
class Section:
    """Its parts are shown in the order of the fields."""

    title: str
    text: str = ""
    grid: Grid | None = None
    charts: Sequence[Chart] = ()
    items: Sequence[str] = ()


def page(title: str, subtitle: str, sections: Sequence[Section]) -> str:
    text = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    template = jinja2.Template(text, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return str(template.render(title=title, subtitle=subtitle, sections=sections))


def check_path(path: Path, suffix: str = ".html") -> None:
    """Call before long work, so that a bad name does not waste it."""
    if path.suffix.lower() not in (suffix, suffix.replace(".html", ".htm")) or path.is_dir():
        raise InputError(f"{path} must be a file whose name ends in {suffix}.")
    with _writing(path):
        tempfile.TemporaryFile(dir=path.parent).close()


def write(path: Path, html: str) -> None:
    """The file appears only once it is whole."""
    with _writing(path):
        cache.write(path, html.encode(errors="replace"))


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


def figure(value: float, signed: bool = False) -> str:
    """Four significant figures or the whole number, with thin spaces between the thousands."""
    rounded = Decimal(units.number(value))
    sign = "+" if signed and rounded else ""
    return f"{rounded:{sign},f}".replace(",", "\N{NARROW NO-BREAK SPACE}").replace("-", "−")
