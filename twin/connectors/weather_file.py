"""Weather from any history that has temperature and a measure of humidity."""

from pathlib import Path

import numpy as np

from twin.connectors.history import History, blamed
from twin.connectors.history_file import read_history
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.connectors.records.naming import DEW_POINT, HUMIDITY, PRESSURE, TEMPERATURE, WET_BULB
from twin.connectors.weather import LONGEST_GAP, NAMES, Weather
from twin.errors import InputError
from twin.maths import Vector
from twin.media import humid_air, water
from twin.units import HOUR, ZERO_CELSIUS

RANGES = {TEMPERATURE: (-40, 60), HUMIDITY: (0, 105), PRESSURE: (50, 115), DEW_POINT: (-60, 40), WET_BULB: (-40, 40)}
_STRAYS = 0.05
"""A greater share of values outside their range is no sensor's fault, but a wrong unit or column."""
_SEA_LEVEL = 101.325  # kPa
_SUPERSATURATION = 1.0  # K by which two thermometers may disagree in fog


def read_weather(path: Path, reading: Reading = AS_IT_SAYS) -> Weather:
    history = read_history(path, reading, RANGES)
    with blamed(path):
        return weather_of(history)


def weather_of(history: History) -> Weather:
    assert history.times is not None
    times, notes = history.times, list(history.notes)
    given = {name: column for name, column in history.columns.items() if name in RANGES and np.isfinite(column).any()}
    if TEMPERATURE not in given or not given.keys() & {HUMIDITY, DEW_POINT, WET_BULB}:
        lacking = "temperature" if TEMPERATURE not in given else "humidity, dew point or wet bulb"
        raise InputError(
            f"no values of the outdoor {lacking} were found. Head the columns {TEMPERATURE} and {HUMIDITY}, "
            "or name them in a column map and give that with --columns."
        )
    given = {name: _in_range(name, column, history, notes) for name, column in given.items()}
    pressure = _pressure(given.get(PRESSURE), times, notes)
    humidity = np.minimum(given.get(HUMIDITY, np.full(len(times), np.nan)), 100)
    known = ~np.isnan(given[TEMPERATURE])
    dry = (
        np.interp(times, times[known], given[TEMPERATURE][known])
        if TEMPERATURE in history.absent
        else given[TEMPERATURE]
    )
    for name in (name for name in (DEW_POINT, WET_BULB) if name in given):
        rows = np.isnan(humidity) & ~np.isnan(given[name] + dry)
        if np.count_nonzero(above := rows & (given[name] > dry + _SUPERSATURATION)) > _STRAYS * len(times):
            raise InputError(
                f"{history.place(above.argmax())} gives {name} above the temperature. Are the two swapped?"
            )
        if (rows := rows & ~above).any():
            humidity[rows] = _humidity(name, dry[rows], np.minimum(given[name], dry)[rows], pressure[rows])
    columns = dict(zip(NAMES, (given[TEMPERATURE], humidity, pressure), strict=True))
    filled = History(history.label, times, columns, notes, absent=history.absent).filled(LONGEST_GAP)
    values = np.array(list(filled.columns.values()))
    complete, notes = ~np.isnan(values).any(axis=0), filled.notes
    if np.count_nonzero(complete) < 2:
        raise InputError(" ".join(["it has fewer than two records with both temperature and humidity.", *notes[:2]]))
    spacing = np.diff(times[complete])
    if (gaps := spacing[spacing > LONGEST_GAP]).size:
        notes.append(f"{len(gaps)} gaps are longer than {LONGEST_GAP / HOUR:g} h, {gaps.sum() / HOUR:g} h in all.")
    if ends := np.ptp(times) - np.ptp(times[complete]):
        notes.append(f"{ends / HOUR:g} h at the ends of {history.label} have no complete record.")
    return Weather(history.label, times[complete], values[:, complete], notes)


def _in_range(name: str, column: Vector, history: History, notes: list[str]) -> Vector:
    low, high = RANGES[name]
    if (outside := (column < low) | (column > high)).any():
        first = (
            f"{history.place(outside.argmax())} gives {name} as {column[outside.argmax()]:g}, outside {low} to {high}"
        )
        if np.count_nonzero(outside) > _STRAYS * np.count_nonzero(~np.isnan(column)):
            raise InputError(f"{first}. If it is in another unit, state that in its heading or in a column map.")
        notes.append(f"Impossible values, {np.count_nonzero(outside)} in all, are taken as missing: {first}.")
    if name == HUMIDITY and np.nanmax(column) <= 1.05:
        raise InputError(f'{name} never exceeds 1 %. If it is a fraction, give it unit = "" in a column map.')
    return np.where(outside, np.nan, column)


def _pressure(column: Vector | None, times: Vector, notes: list[str]) -> Vector:
    """It varies so little that no record is dropped for want of it."""
    if column is None:
        notes.append(f"There is no pressure, so {_SEA_LEVEL} kPa is assumed. Above sea level, add {PRESSURE}.")
        return np.full(len(times), _SEA_LEVEL)
    known = ~np.isnan(column)
    if not known.all():
        notes.append(f"{PRESSURE} is interpolated in {np.count_nonzero(~known)} records.")
    return np.interp(times, times[known], column[known])


def _humidity(name: str, dry: Vector, wet: Vector, pressure: Vector) -> Vector:
    dry, wet, pressure = dry + ZERO_CELSIUS, wet + ZERO_CELSIUS, 1e3 * pressure
    vapour = humid_air.humidity(wet, 1.0, pressure)
    if name == WET_BULB:  # the balance of adiabatic saturation, which is linear in the vapour that enters
        dry_air = humid_air.enthalpy(dry, 0.0)
        spent = humid_air.enthalpy(wet, vapour) - vapour * water.enthalpy(wet) - dry_air
        vapour = np.maximum(spent / (humid_air.enthalpy(dry, 1.0) - dry_air - water.enthalpy(wet)), 0)
    return np.asarray(np.minimum(100 * humid_air.relative_humidity(dry, vapour, pressure), 100))
