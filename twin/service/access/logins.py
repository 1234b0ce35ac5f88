"""The logins file. It holds only hashes, and the commands that change it take effect on a running twin."""

import hashlib
import hmac
import logging
import re
import secrets
import shutil
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import tomlkit
from pydantic import Field

from twin import files
from twin.cache import replacing
from twin.errors import InputError
from twin.files import Table
from twin.service.access.roles import Role

_log = logging.getLogger(__name__)

NAME = r"^[\w.@-]{1,64}$"
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 200
_COST = 15, 8, 3
"""Of scrypt: the logarithm of N, r and p. One of the settings that OWASP gives; it takes 32 MB."""


class User(Table):
    role: Role
    hash: str = Field(pattern=r"^scrypt:1[0-7]:8:[1-9]:[0-9a-f]{32}:[0-9a-f]{64}$")


class Token(Table):
    role: Role
    hash: str = Field(pattern=r"^sha256:[0-9a-f]{64}$")


class LoginsFile(Table):
    users: dict[Annotated[str, Field(pattern=NAME)], User] = Field(default_factory=dict)
    tokens: dict[Annotated[str, Field(pattern=NAME)], Token] = Field(default_factory=dict)


def read_logins(path: Path) -> LoginsFile:
    return files.parse(LoginsFile, files.read_toml(path), path)


def hash_password(password: str, like: str | None = None) -> str:
    """With the cost and the salt of another hash, if one is given."""
    _, *cost, salt, _ = like.split(":") if like else ("", *map(str, _COST), secrets.token_hex(16), "")
    size, block, rounds = map(int, cost)
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    key = hashlib.scrypt(typed, salt=bytes.fromhex(salt), n=2**size, r=block, p=rounds, maxmem=2**28, dklen=32)
    return ":".join(("scrypt", *cost, salt, key.hex()))


def hash_token(token: str) -> str:
    """A token is random, so it needs no salt and no slow hash."""
    return f"sha256:{hashlib.sha256(token.encode(errors='replace')).hexdigest()}"


def is_password_of(user: User | None, password: str) -> bool:
    """It takes as long for a name that does not exist."""
    found = hash_password(password, user.hash if user else None)
    return user is not None and hmac.compare_digest(found, user.hash)


def add_user(path: Path, name: str, role: Role, password: str) -> None:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(f"A password must have from {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters.")
    with _editing(path, name) as logins:
        if name in logins.tokens:
            raise InputError(f"{name} is the name of a token in {path}. Choose another, or remove it first.")
        logins.users[name] = User(role=role, hash=hash_password(password))


def add_token(path: Path, name: str, role: Role) -> str:
    token = f"twin_{secrets.token_urlsafe(32)}"
    with _editing(path, name) as logins:
        if name in logins.users:
            raise InputError(f"{name} is the name of a user in {path}. Choose another, or remove it first.")
        logins.tokens[name] = Token(role=role, hash=hash_token(token))
    return token


def remove(path: Path, name: str) -> None:
    names = [*(held := read_logins(path)).users, *held.tokens]
    if name not in names:
        raise InputError(f"{path} has no login '{name}'. It has {', '.join(names) or 'none'}.")
    with _editing(path, name) as logins:
        logins.users.pop(name, None)
        logins.tokens.pop(name, None)


@contextmanager
def _editing(path: Path, name: str) -> Iterator[LoginsFile]:
    if not re.fullmatch(NAME, name):
        raise InputError(f"The name '{name}' must have from 1 to 64 letters, digits, or any of . @ _ -")
    logins = read_logins(path) if path.exists() else LoginsFile()
    yield logins
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft:
            draft.touch(0o600)
            draft.write_text(tomlkit.dumps({"format": files.FORMAT, **logins.model_dump(mode="json")}), "utf-8")
            if path.exists():
                shutil.copymode(path, draft)
            # The twin must still be able to read it when an administrator has made the change.
            owner = (path if path.exists() else path.parent).stat()
            if draft.stat().st_uid == 0 and owner.st_uid != 0:
                shutil.chown(draft, owner.st_uid, owner.st_gid)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


class Logins:
    """Follows the file. Once it has existed, a login is required: a lost or broken file lets nobody in."""

    def __init__(self, path: Path) -> None:
        self.path, self._seen = path, self._stamp(path)
        self._required = self._seen is not None
        self._file = read_logins(path) if self._required else LoginsFile()
        self.problem: str | None = None

    def current(self) -> LoginsFile | None:
        """None while no login is required."""
        if (stamp := self._stamp(self.path)) != self._seen:
            self._required = True
            try:
                self._file, self.problem = read_logins(self.path), None
            except InputError as error:
                self._file, self.problem = LoginsFile(), "the logins file cannot be read, so nobody can log in"
                _log.error("%s", error)
            self._seen = stamp
        return self._file if self._required else None

    @staticmethod
    def _stamp(path: Path) -> tuple[int, ...] | None:
        try:
            found = path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError:
            return ()
        return found.st_ino, found.st_mtime_ns, found.st_ctime_ns, found.st_size
