"""The parity plot: modelled against measured, with a panel for each output."""

import io
import math

import numpy as np
from matplotlib.figure import Figure

from twin.calibration.calibrate import Calibration


def parity_plot(result: Calibration, kind: str) -> bytes:
    """`kind` is png, svg or pdf."""
    data = result.data
    across = math.ceil(math.sqrt(len(data.outputs)))
    down = math.ceil(len(data.outputs) / across)
    figure = Figure(figsize=(4 * across + 0.4, 4 * down + 0.6), layout="constrained")
    figure.get_layout_engine().set(wspace=0.08, hspace=0.06)  # type: ignore[union-attr, call-arg]
    size = 28 if len(data) < 200 else 6
    for index, signal in enumerate(data.outputs):
        axes, agreement = figure.add_subplot(down, across, index + 1), result.agreement[signal.name]
        measured, fitted, held_out = data.measured[:, index], result.fitted[:, index], result.held_out[:, index]
        if agreement.rms is None:
            axes.set(title=f"{signal.name}: no points", xticks=[], yticks=[])
            continue
        shown = np.array([measured, fitted, held_out])[:, ~np.isnan(measured)]
        low, high = np.nanmin(shown), np.nanmax(shown)
        margin = max(0.06 * (high - low), 3 * data.instrument_errors()[index])
        ends, unit = (low - margin, high + margin), signal.unit.label
        error = "K" if signal.unit.key == "C" else unit
        axes.plot(ends, ends, color="0.6", linewidth=1, zorder=0)
        axes.scatter(measured, fitted, size, color="#1f5f8b", label=f"Fitted: {agreement.rms:.3g} {error} RMS")
        if agreement.rms_held_out is not None:
            label = f"Held out: {agreement.rms_held_out:.3g} {error} RMS"
            axes.scatter(measured, held_out, size, color="#d9730d", marker="x", linewidths=0.8, label=label)
        axes.set(xlim=ends, ylim=ends, aspect="equal", title=signal.name)
        axes.set(xlabel=f"Measured, {unit}".strip(", "), ylabel=f"Modelled, {unit}".strip(", "))
        axes.locator_params(nbins=5)
        axes.ticklabel_format(useOffset=False)
        axes.legend(loc="upper left", fontsize="small")
    figure.savefig(buffer := io.BytesIO(), format=kind, dpi=110)
    return buffer.getvalue()
