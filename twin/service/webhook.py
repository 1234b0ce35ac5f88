"""Posts each stored alarm event to an address, in order and at least once. The address is a secret."""

import http.client
import json
import logging
import re
import urllib.error
import urllib.request
from http import HTTPStatus
from typing import Any

from twin.errors import InputError, TwinError
from twin.samples import iso
from twin.storage.reader import Event
from twin.storage.store import Store

_log = logging.getLogger(__name__)

VARIABLE = "TWIN_WEBHOOK_URL"
_NEVER = HTTPStatus.BAD_REQUEST, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, HTTPStatus.UNPROCESSABLE_ENTITY
"""Answers that are about the one event, and would hold up all later ones."""


class _NoRedirect(urllib.request.HTTPRedirectHandler):
    """It would turn the request into a GET, whose success would pass for delivery."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


class Webhook:
    name = "webhook"

    def __init__(self, url: str, store: Store) -> None:
        if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[!-~]*)?", url, re.ASCII):
            raise InputError(f"{VARIABLE} must have the form https://HOST/PATH, with no login and no space in it.")
        self._url, self._store, self._opener = url, store, urllib.request.build_opener(_NoRedirect)
        self.waiting = self.rejected = 0
        saved = store.reader.state(self.name)
        self._passed(int(saved[1]) if saved else store.reader.last_event())

    def send_some(self) -> bool:
        events = self._store.reader.events_after("alarm", self._sent, 1000)
        self.waiting = len(events)
        if events:
            if not events[0].content["quiet"]:
                self._post(events[0])
            self._passed(events[0].id)
            self.waiting -= 1
        return self.waiting > 0

    def close(self) -> None:
        self._opener.close()

    def _passed(self, number: int) -> None:
        self._sent = number
        with self._store.writing():
            self._store.put_state(self.name, "", str(number).encode())

    def _post(self, event: Event) -> None:
        body = {"format": 1, **event.flat()}
        body |= {key: iso(body[key]) for key in ("time", "logged", "since", "shelved_until") if body.get(key)}
        what = f"{body['event']} by {event.who}" if event.who else body["event"]
        seen = f" {body['text']}" if body["event"] == "raised" else ""
        body["text"] = f"Set {event.set_id}: {body['title']} ({body['priority']}) {what}.{seen}"
        request = urllib.request.Request(self._url, json.dumps(body).encode(), {"Content-Type": "application/json"})
        try:
            self._opener.open(request, timeout=10).close()
        except urllib.error.HTTPError as error:
            if error.code not in _NEVER:
                raise TwinError(f"its server answers {error.code}") from None
            _log.error("The webhook rejects event %d with status %d, so it is passed over.", event.id, error.code)
            self.rejected += 1
        except (OSError, ValueError, http.client.HTTPException) as error:
            cause = getattr(error, "reason", error)
            why = getattr(cause, "strerror", None) or type(cause).__name__
            raise TwinError(f"its server cannot be reached: {why}") from None
