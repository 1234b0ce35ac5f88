"""Matplotlib figures as inline SVG, in one style. The same data give the same bytes."""

import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_COLOURS = ("#555c66", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000")
"""Grey, then hues of Okabe and Ito, which colour-blind readers can tell apart."""
LIMIT = "#b3261e"

_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "plant-twin",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#8a9099",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": "#e3e5e8",
    "lines.linewidth": 1.3,
    "date.converter": "concise",
    "timezone": "UTC",
}


@dataclass(frozen=True)
class Chart:
    caption: str
    svg: str
    legend: Sequence[tuple[str, str]]
    """Labels with their colours. The page sets these, so that long names wrap."""
    wide: bool


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def chart(
    caption: str,
    draw: Callable[[Axes], object],
    legend: Sequence[tuple[str, str]] = (),
    wide: bool = False,
    height: float = 0,
) -> Chart:
    """`height` is in inches, on a page that is ten wide."""
    size = (10, height or 2.4) if wide else (4.9, height or 3)
    with mpl.rc_context(_STYLE):
        figure, text = Figure(figsize=size, layout="constrained"), io.StringIO()
        draw(figure.add_subplot())
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    svg = text.getvalue()
    # Inside HTML, a namespace is implied and an id must be unique.
    svg = re.sub(r' xmlns(:\w+)?="[^"]*"|(?<=<g) id="[^"]*"', "", svg[svg.index("<svg") :])
    return Chart(caption, svg, legend, wide)
