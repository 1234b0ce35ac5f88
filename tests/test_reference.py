"""Where one of these fails, run: python scripts/write_reference.py"""

import re

from scripts import write_reference as reference
from twin.systems.layers import read_written

TEXT = reference.PAGE.read_text(encoding="utf-8")


def test_it_has_every_model_and_component_and_no_other():
    assert re.findall("^### (.*)", TEXT, re.MULTILINE) == [
        *(path.stem for path in reference.MODELS),
        *reference.classes(),
    ]


def test_it_has_every_system_and_shown_result():
    shown = [name for path in reference.MODELS for name in read_written(path).show]
    assert [name for name in (*reference.SYSTEMS, *shown) if f"| `{name}` |" not in TEXT] == []
