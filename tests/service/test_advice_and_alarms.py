"""Advice and alarms as operators meet them, through the API."""

import json
from datetime import datetime
from functools import partial

from tests.connectors.databases import mock_server
from tests.helpers import eventually
from tests.service.rig import Rig
from twin.samples import UNKNOWN, Value
from twin.service.access.logins import add_token
from twin.service.access.roles import Role
from twin.service.webhook import Webhook

ADVICE = "/api/sets/1/advice"


def as_ana(folder):
    return {"Authorization": f"Bearer {add_token(folder / 'logins.toml', 'ana', Role.OPERATOR)}"}


def test_advice_is_decided_on_and_is_withdrawn_on_bad_data_and_at_its_expiry(linhares, tmp_path):
    with Rig(tmp_path, advice=True) as rig, rig.serving() as api:
        api.headers.update(as_ana(tmp_path))

        def decide(decision, **more):
            return api.post(f"{ADVICE}/decision", json={"decision": decision, **more})

        assert decide("accepted").status_code == 409
        point = linhares.solve({"engine.demand_kW": 9000})
        part_load = {name: Value(point[name]) for name in rig.twin.connector.tags}
        rig.sample(part_load)
        advice = eventually(lambda: (found := api.get(ADVICE).json())["status"] != "withdrawn" and found)
        assert (advice["status"], advice["target"]["engine.demand_kW"] > 9000) == ("move", True), str(advice)
        assert api.get("/api/overview").json()["sets"][0]["gain_USD_h"] == advice["gain_USD_h"] > 0
        accepted = decide("accepted", time=advice["time"], comment="<b>Done</b>").json()
        assert (accepted["who"], accepted["advice"]) == ("ana", advice)

        rig.twin.advice.close()
        rig.time = datetime.fromisoformat(advice["expires"]).timestamp()
        rig.sample(part_load)
        assert "expired" in api.get(ADVICE).json()["reason"]
        rig.sample({"engine.demand_kW": UNKNOWN}, 15)
        assert "engine.demand_kW" in api.get(ADVICE).json()["reason"]
        assert decide("accepted", time=advice["time"]).status_code == 409
        rejected = decide("rejected", time=advice["time"]).json()
        assert api.get("/api/decisions").json() == [rejected, accepted]
        assert api.get(f"{ADVICE}/history").json()[-1] == advice


def test_alarms_are_acknowledged_shelved_posted_and_survive_a_restart(tmp_path):
    posted, no_power = [], {"chiller.powered": Value(0.0)}

    def listed(name):
        return next((alarm for alarm in api.get("/api/alarms").json() if alarm["name"] == name), None)

    def history(name):
        return [event for event in api.get("/api/alarms/history?set=1").json() if event["name"] == name][::-1]

    with mock_server(lambda path, headers, body: posted.append(json.loads(body)) or 200) as address:
        feeds, headers = [partial(Webhook, address)], as_ana(tmp_path)
        with Rig(tmp_path, feeds=feeds) as rig, rig.serving() as api:
            api.headers.update(headers)
            rig.sample(count=3)
            assert api.get("/api/alarms").json() == []
            eventually(lambda: rig.sample(no_power, 5) and listed("falling-margin"))
            api.post("/api/alarms/1/falling-margin/acknowledge").raise_for_status()
            api.post("/api/alarms/1/link/shelve", json={"hours": 2, "comment": "Works"}).raise_for_status()
            assert api.post("/api/alarms/1/link/shelve", json={"hours": 1000}).status_code == 422
            assert api.post("/api/alarms/1/none/acknowledge").status_code == 404
            before = api.get("/api/alarms").json()
        with Rig(tmp_path, feeds=feeds, time=rig.time) as rig, rig.serving() as api:
            api.headers.update(headers)
            assert api.get("/api/alarms").json() == before == api.get("/api/overview").json()["sets"][0]["alarms"]
            rig.sample(no_power)
            assert [(e["event"], e["who"]) for e in history("falling-margin")] == [
                ("raised", None),
                ("acknowledged", "ana"),
            ]
            api.post("/api/alarms/1/link/unshelve").raise_for_status()
            rig.twin.link.problem = "the cable is cut"
            eventually(lambda: rig.twin.pace.taken_at(0, rig.twin.pace.now() + 5) and listed("link"))
            assert listed("link")["text"] == "the cable is cut"
            eventually(lambda: posted[-1]["text"].endswith("the cable is cut"))
    assert [event["event"] for event in posted if event["name"] == "link"] == ["shelved", "unshelved", "raised"]
