"""A Sankey diagram of one balance: what enters on the left, what leaves or is destroyed on the right."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twin.reports.charts import Chart, chart
from twin.reports.page import figure

_TRUNK = 1.7  # inches, as all lengths here
_LINE = 0.17
_GAP = 0.05
_EDGE, _MIDDLE, _HALF_WIDTH = 1.9, 0.06, 4.95
_ALONG = np.linspace(0, 1, 25)


class Band(NamedTuple):
    label: str
    kW: float
    colour: str


def sankey(
    caption: str, entering: Sequence[Band], leaving: Sequence[Band], legend: Sequence[tuple[str, str]] = ()
) -> Chart:
    total = sum(band.kW for band in entering)
    scale = _TRUNK / total
    slots = [[max(band.kW * scale, _LINE) + _GAP for band in side] for side in (entering, leaving)]
    height = max(map(sum, slots)) + 0.1

    def draw(axes: Axes) -> None:
        axes.set(xlim=(-_HALF_WIDTH, _HALF_WIDTH), ylim=(height / 2, -height / 2))
        axes.set_axis_off()
        axes.fill_between([-_MIDDLE, _MIDDLE], -_TRUNK / 2, _TRUNK / 2, color="#1d2127", linewidth=0)
        for sign, bands, heights in zip((-1, 1), (entering, leaving), slots, strict=True):
            inner, outer = -_TRUNK / 2, -sum(heights) / 2
            for band, slot in zip(bands, heights, strict=True):
                width = band.kW * scale
                start, end = inner + width / 2, outer + slot / 2
                x = sign * (_MIDDLE + (_EDGE - _MIDDLE) * _ALONG)
                y = start + (end - start) * _ALONG**2 * (3 - 2 * _ALONG)
                axes.fill_between(x, y - width / 2, y + width / 2, color=band.colour, alpha=0.7, linewidth=0.3)
                text = f"{band.label}: {figure(band.kW)} kW, {100 * band.kW / total:.1f} %"
                axes.text(sign * (_EDGE + 0.06), end, text, ha="left" if sign > 0 else "right", va="center")
                inner, outer = inner + width, outer + slot

    return chart(caption, draw, legend, wide=True, height=height)
