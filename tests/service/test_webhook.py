import json
from contextlib import closing

import pytest

from tests.connectors.databases import mock_server
from twin import InputError, TwinError
from twin.service.webhook import Webhook
from twin.storage.store import Store

ALARM = {"title": "Low margin", "priority": "high", "text": "It is 3 K."}


def test_events_wait_through_an_outage_and_a_restart_and_arrive_in_order(tmp_path):
    statuses, taken = [503, 302, 200, 400, 204], []

    def answer(path, headers, body):
        if (status := statuses.pop(0)) < 300:
            taken.append(json.loads(body)["text"])
        return status

    def happen(*events):
        with store.writing():
            for event in events:
                store.add_event("advice", "1", 10, {})
                store.add_event("alarm", "1", 10, {"event": event, "quiet": event == "on the shelf", **ALARM})

    with closing(Store(tmp_path, simulated=True)) as store, mock_server(answer) as address:
        happen("from before there was a webhook")
        webhook = Webhook(f"{address}/secret", store)
        happen("raised", "rejected", "on the shelf", "cleared")
        for _ in range(2):
            with pytest.raises(TwinError, match=r"^its server answers \d+$"):
                webhook.send_some()
        webhook.send_some()
        webhook = Webhook(f"{address}/secret", store)
        while webhook.send_some():
            pass
        with pytest.raises(InputError, match="no login") as caught:
            Webhook(address.replace("//", "//ana:secret@"), store)
    assert taken == ["Set 1: Low margin (high) raised. It is 3 K.", "Set 1: Low margin (high) cleared."]
    assert webhook.rejected == 1
    assert "secret" not in str(caught.value)
