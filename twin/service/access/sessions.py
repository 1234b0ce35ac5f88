"""Who is calling: a browser by its session's cookie, or a script by its token."""

import contextlib
import secrets
import time
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ValidationError
from starlette.requests import HTTPConnection

from twin.service.access.logins import Logins, User, hash_token
from twin.service.access.roles import Role
from twin.storage.store import Store
from twin.units import HOUR

LIFETIMES = {Role.OPERATOR: 13 * HOUR, Role.VIEWER: 30 * 24 * HOUR}
"""A shift with its handover; and a wall screen, which nobody stands at."""
_MOST_FOR_A_USER = 50
_STATE = "sessions"

_Session = tuple[str, str, float]
"""Its user's name, the mark of that user's password, and its end."""


class _Saved(BaseModel):
    format: Literal[1]
    sessions: dict[str, _Session]


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role


ANYONE = Caller("(no login)", Role.OPERATOR)


class Sessions:
    """They are kept, as hashes, over a restart. One ends when its user is changed or removed."""

    def __init__(self, logins: Logins, store: Store, port: int) -> None:
        self.logins, self._store = logins, store
        self.cookie = f"twin-{port}"  # a browser sends a host's cookies to all its ports
        self._open: dict[str, _Session] = {}
        with contextlib.suppress(ValidationError):  # then everyone logs in again
            if saved := store.reader.state(_STATE):
                self._open = _Saved.model_validate_json(saved[1]).sessions

    def caller(self, request: HTTPConnection) -> Caller | None:
        if (logins := self.logins.current()) is None:
            return ANYONE
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            wanted = hash_token(token.strip())
            return next((Caller(name, t.role) for name, t in logins.tokens.items() if t.hash == wanted), None)
        name, mark, end = self._open.get(self._key(request), ("", "", 0.0))
        user = logins.users.get(name)
        return Caller(name, user.role) if user and mark == _mark(user) and time.time() < end else None

    def begin(self, name: str, user: User) -> str:
        """The cookie's value."""
        secret, now = secrets.token_urlsafe(32), time.time()
        with self._store.writing():
            ended = [key for key, (who, _, _) in self._open.items() if who == name][: 1 - _MOST_FOR_A_USER]
            kept = {key: entry for key, entry in self._open.items() if entry[2] > now and key not in ended}
            self._keep(kept | {hash_token(secret): (name, _mark(user), now + LIFETIMES[user.role])})
        return secret

    def end(self, request: HTTPConnection) -> None:
        if (ended := self._key(request)) in self._open:
            with self._store.writing():
                self._keep({key: entry for key, entry in self._open.items() if key != ended})

    def _keep(self, sessions: dict[str, _Session]) -> None:
        self._open = sessions
        self._store.put_state(_STATE, "", _Saved(format=1, sessions=sessions).model_dump_json().encode())

    def _key(self, request: HTTPConnection) -> str:
        return hash_token(request.cookies.get(self.cookie, ""))


def _mark(user: User) -> str:
    return hash_token(user.hash)
