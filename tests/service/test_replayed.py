"""What the live twin stored, replayed."""

import pandas as pd
import pytest

from tests.helpers import twin_command
from twin.storage.reader import Reader


def test_a_replay_of_the_store_gives_the_live_estimates(demo, tmp_path):
    arguments = ["--history", demo.data, "--set-id", 2, "--hours", 0.25, "-o", tmp_path / "out.parquet"]
    done = twin_command("replay", "linhares", *arguments)
    assert done.returncode == 0, done.stderr
    replayed = pd.read_parquet(tmp_path / "out.estimated.parquet").drop(columns="time")
    replayed = replayed.astype(object).where(replayed.notna(), None).to_dict("records")
    assert len(replayed) > 10
    for row, live in zip(replayed, Reader(demo.data).results("2"), strict=False):
        stored = {name: value.value for name, value in live.values.items()}
        stored |= {f"{name}.sigma": value.sigma for name, value in live.values.items() if f"{name}.sigma" in row}
        assert stored["chiller.crystallization_margin_K.sigma"] > 0
        assert {name: row[name] for name in stored} == pytest.approx(stored, rel=1e-8, abs=1e-9)
