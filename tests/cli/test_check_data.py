import json

from tests.helpers import twin_command
from twin.connectors.history_file import read_history
from twin.connectors.reading import Reading


def test_a_drafted_map_needs_only_names_and_a_zone(tmp_path):
    data, draft = tmp_path / "export.csv", tmp_path / "map.toml"
    data.write_text('Date;"TT ""1"" (°F)";FT2\n13/03/2024 10:00;86;1,5\n13/03/2024 11:00;Bad;2,5\n', encoding="utf-8")
    report = json.loads(twin_command("check", data, "-o", draft, "--json").stdout)
    assert [(tag["good"], tag["missing"], tag["mean"]) for tag in report["tags"]] == [(1, 1, 86), (2, 0, 2)]
    assert "--time-zone" in report["warnings"][-1]
    text = draft.read_text(encoding="utf-8").replace("# time_zone", "time_zone")
    draft.write_text(text.replace("# SIGNAL =", "tower.water_in_C =", 1), encoding="utf-8")
    history = read_history(data, Reading(columns=str(draft)), ["tower.water_in_C"])
    assert (history.times[0] % 86400, history.columns["tower.water_in_C"][0]) == (13 * 3600, 30)
    again = twin_command("check", data, "-o", draft)
    assert (again.returncode, "exists" in again.stderr) == (2, True)
    assert "tower.water_in_C" in twin_command("check", data, "--columns", draft).stdout
