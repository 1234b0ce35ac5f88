"""The InfluxDB settings file. docs/service.md describes it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from twin import files
from twin.connectors.secret import Secret
from twin.files import Table


class Server(Table):
    url: str
    api: Literal[1, 2]
    bucket: str = Field(min_length=1)
    plant: str = Field(pattern=r"^[\w-]+$")
    org: str | None = None
    token: Secret | None = None
    username: str | None = None
    password: Secret | None = None
    trusted: str | None = None
    timeout_s: float = Field(default=10, gt=0, le=600)

    @field_validator("url")
    @classmethod
    def _plain(cls, url: str) -> str:
        if not url.startswith(("http://", "https://")) or not url.partition("//")[2] or set(url) & set("@?# "):
            raise ValueError("write it as http://HOST:PORT or https://HOST:PORT, with no login or query in it")
        return url.rstrip("/")

    @model_validator(mode="after")
    def _for_its_api(self) -> Self:
        if self.api == 2 and not self.org:
            raise ValueError("`api = 2` needs `org`")
        if self.api == 2 and (self.username or self.password):
            raise ValueError("`api = 2` takes a `token`, and no `username` or `password`")
        if self.api == 1 and (self.token or self.org):
            raise ValueError("`api = 1` takes `username` and `password`, and no `token` or `org`")
        if bool(self.username) != bool(self.password):
            raise ValueError("give both `username` and `password`, or neither")
        return self


class InfluxFile(Table):
    influxdb: Server


@dataclass(frozen=True)
class InfluxSettings:
    path: Path
    server: Server


def load_influxdb(name: str | Path) -> InfluxSettings:
    path = files.locate(name, "connectors")
    return InfluxSettings(path, files.parse(InfluxFile, files.read_toml(path), path).influxdb)
