import numpy as np
import pytest

from twin.connectors.table import table_writer
from twin.connectors.weather import NAMES

BEGIN = 1_706_731_200  # 2024-01-31T20:00Z


@pytest.fixture
def scenario(tmp_path):
    def written(text, name="case"):
        path = tmp_path / f"{name}.toml"
        path.write_text(f"format = 1\n{text}\n", encoding="utf-8")
        return path

    return written


@pytest.fixture
def weather(tmp_path):
    """A file of records at these hours from BEGIN on, with any further columns."""

    def written(hours, temperature=None, **columns):
        path, hours = tmp_path / "recorded.csv", np.array(hours, float)
        air = 27 + 4 * np.sin(hours / 4) if temperature is None else temperature
        with table_writer(path) as write:
            for row, hour in enumerate(hours):
                more = {name.replace("__", "."): column[row] for name, column in columns.items()}
                write(BEGIN + 3600 * hour, dict(zip(NAMES, (air[row], 80, 101), strict=True)) | more)
        return path

    return written
