"""What `twin check` says of a data file."""

from pathlib import Path

from twin.cli import options
from twin.connectors.weather import NAMES
from twin.connectors.weather_file import read_weather
from twin.samples import iso


def check_data(path: Path) -> None:
    weather = read_weather(path)
    print(f"Weather: {len(weather.times)} complete records, from {iso(weather.times[0])} to {iso(weather.times[-1])}.")
    for name, column in zip(NAMES, weather.columns, strict=True):
        print(f"{name}: {column.min():g} to {column.max():g}, mean {column.mean():.5g}")
    options.warn(weather.notes)
