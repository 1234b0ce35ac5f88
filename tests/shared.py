"""Public data that lies beside the checkout and is no part of it."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def shared(relative):
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent")
    return path
