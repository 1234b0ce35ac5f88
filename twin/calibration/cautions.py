"""What a user should know before relying on a fit."""

from collections.abc import Mapping

import numpy as np

from twin.calibration.findings import Fitted
from twin.calibration.measurements import Measurements
from twin.calibration.size import extensive
from twin.errors import listing
from twin.maths import Vector
from twin.systems.model import Model


def assumptions(
    model: Model, values: Mapping[str, float], data: Measurements, settled: set[str], size: float
) -> list[str]:
    settled = settled | {signal.name for signal in data.inputs}
    absent = [s for s in model.dae.inputs if s.name in model.file.values and s.name not in settled]
    texts = [
        f"{s.name} = {values[s.name]:.5g}" + " (scaled)" * (size != 1 and extensive(s))
        for s in absent
        if "USD" not in s.unit.key
    ]
    return [f"The data do not give these, so the fit holds only for {listing(texts, 12)}."] if texts else []


def doubts(data: Measurements, parameters: Mapping[str, Fitted], fitted: Vector) -> list[str]:
    texts = [
        f"{name} ended at a limit of its range: the model may lack something that the data show."
        for name, item in parameters.items()
        if item.at_limit
    ]
    loose = {name.partition(".")[0] for name, item in parameters.items() if not item.identified}
    if loose & {"chiller", "absorber", "desorber", "solution_hx"}:
        texts.append("These data do not fix the solution's state, so the crystallization margin is not calibrated.")
    columns = zip(data.outputs, data.measured.T, fitted.T, data.instrument_errors(), strict=True)
    for signal, measured, modelled, instrument in columns:
        errors = np.abs(modelled - measured)
        if np.isnan(errors).all():
            continue
        worst, rms = int(np.nanargmax(errors)), np.sqrt(np.nanmean(errors**2))
        if errors[worst] > 8 * max(np.nanmedian(errors), instrument):
            texts.append(
                f"{signal.name} is {measured[worst]:.5g} at {data.place(worst)}, far from the fit's "
                f"{modelled[worst]:.5g}. If that value is wrong, remove it: it pulls the whole fit."
            )
        elif rms > max(3 * instrument, 0.7 * np.nanstd(measured)):
            texts.append(f"The fit does not reproduce {signal.name}. Check its unit and sensor, or use --free.")
    return texts
