"""A weather record as a few weighted hours."""

import numpy as np
from scipy.cluster.vq import kmeans, vq

from twin.connectors.weather import LONGEST_GAP, NAMES, Weather
from twin.errors import InputError
from twin.media import humid_air
from twin.studies.programme import Hour
from twin.units import HOUR, ZERO_CELSIUS

_KELVIN_PER_HUMIDITY = 2500.0
"""The latent heat over the heat capacity of air, so that both distances are in enthalpy."""


def typical_hours(weather: Weather, count: int) -> list[Hour]:
    """The means of clusters in temperature and humidity, the most frequent first. Gaps in the record count for nothing.

    The two hours of most and least enthalpy stand for themselves, so that the limits hold in them too.
    """
    temperature, relative, pressure = weather.columns
    temperature = np.maximum(temperature, 0.0)  # where the models end
    humidity = humid_air.humidity(temperature + ZERO_CELSIUS, relative / 100, 1e3 * pressure)
    features = np.column_stack([temperature, _KELVIN_PER_HUMIDITY * humidity])
    if len(np.unique(features, axis=0)) < count + 2:
        raise InputError(
            f"{weather.label} has too few different records for {count} typical hours. Give a longer record."
        )
    steps = np.diff(weather.times)
    steps = np.where(steps > LONGEST_GAP, min(HOUR, np.median(steps)), steps)
    weights = (np.append(steps, steps[-1]) + np.append(steps[0], steps)) / 2
    labels = vq(features, kmeans(features, count, iter=5, seed=0)[0])[0]
    labels[[features.sum(axis=1).argmax(), features.sum(axis=1).argmin()]] = count, count + 1
    hours = []
    for members in (labels == label for label in np.unique(labels)):
        t, x, p = np.average([temperature[members], humidity[members], pressure[members]], 1, weights[members])
        moisture = min(100 * humid_air.relative_humidity(t + ZERO_CELSIUS, x, 1e3 * p), 100.0)
        values = dict(zip(NAMES, map(float, (t, moisture, p)), strict=True))
        hours.append(Hour(float(weights[members].sum() / weights.sum()), values))
    return sorted(hours, key=lambda hour: -hour.share)
