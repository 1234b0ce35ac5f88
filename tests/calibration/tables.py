"""Tables for a calibration, and what its model file then gives."""

import numpy as np

import twin
from twin.calibration.calibrate import Request, calibrate
from twin.calibration.fitted_file import fitted_text
from twin.connectors.history import History


def history(columns, times=None):
    return History("data", times, {name: np.atleast_1d(np.array(column, float)) for name, column in columns.items()})


def rows(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def solved(model, inputs, outputs, **values):
    points = [model.solve(values | row) for row in rows(inputs)]
    return {name: np.array([point[name] for point in points]) for name in outputs}


def fitted(model, columns, folder, **request):
    """The calibration, and the model that its file gives."""
    result, path = calibrate(model, history(columns), Request(**request)), folder / "fitted.toml"
    path.write_text(fitted_text(model, result, path, "data"), encoding="utf-8")
    return result, twin.load(path)


def rms(errors):
    return float(np.sqrt(np.mean(np.square(errors))))
