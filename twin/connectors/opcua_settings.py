"""The [opcua] and [publish] tables of a connector file. docs/opcua.md describes them."""

import ipaddress
import re
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from twin.connectors.secret import Secret
from twin.files import Table

_NODE = r"(nsu=[^;]+;)?(s=.+|i=(\d|\{set\}|\{group\})+|g=[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){4}[0-9A-Fa-f]{8}|b=[\w+/=]+)"


def checked_node(text: str) -> str:
    if not re.fullmatch(_NODE, text):
        raise ValueError(
            f"write the node '{text}' as s=TEXT, i=NUMBER, g=GUID or b=BASE64. For a namespace other than the file's, "
            "put nsu=URI; before it, and never an index, which a restart may change"
        )
    return text


def _endpoint(text: str) -> str:
    try:
        parts = urlsplit(text)
        if re.fullmatch(r"opc\.tcp://[^/@\s]+(/\S*)?", text) and parts.hostname and parts.port != 0:
            return text if parts.port else parts._replace(netloc=f"{parts.netloc.rstrip(':')}:4840").geturl()
    except ValueError:
        pass
    raise ValueError("write it as opc.tcp://HOST:PORT, with no user or password in it")


Node = Annotated[str, AfterValidator(checked_node)]


class Identity(Table):
    """The files by which one end of an encrypted session proves itself, and knows the other."""

    certificate: str | None = None
    private_key: str | None = None
    private_key_password: Secret | None = None
    trusted: str | None = None

    def lacks(self) -> str:
        return ", ".join(key for key in ("certificate", "private_key", "trusted") if getattr(self, key) is None)


class Server(Identity):
    endpoint: Annotated[str, AfterValidator(_endpoint)]
    security: Literal["sign-and-encrypt", "sign", "none"]
    policy: Literal["Aes256_Sha256_RsaPss", "Aes128_Sha256_RsaOaep", "Basic256Sha256"] | None = None
    user: str | None = Field(default=None, min_length=1)
    password: Secret | None = None
    user_certificate: str | None = None
    user_private_key: str | None = None
    namespace: str
    clock: Node | None = None
    source_times: bool = True
    timeout_s: float = Field(default=5, gt=0, le=600)
    history_h: float = Field(default=24, ge=0, le=24 * 31)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.security != "none" and self.lacks():
            raise ValueError(f"security needs {self.lacks()}. `twin opcua-certificate DIR` makes them")
        for pair in (("user", "password"), ("user_certificate", "user_private_key")):
            if (getattr(self, pair[0]) is None) != (getattr(self, pair[1]) is None):
                raise ValueError(f"give both {pair[0]} and {pair[1]}, or neither")
        if self.user and self.user_certificate:
            raise ValueError("log in by user or by user_certificate, not both")
        if self.security == "none" and (self.user or self.user_certificate or self.policy or self.certificate):
            raise ValueError('a login, policy or certificate protects nothing with security = "none". Raise it')
        return self


class Publish(Identity):
    """The twin's own server."""

    host: str = "127.0.0.1"
    port: int = Field(default=4841, ge=0, le=65535)
    users: dict[str, Secret] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _guarded(self) -> Self:
        try:
            local = ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            raise ValueError(f"host must be an IP address of this machine, not '{self.host}'") from None
        if (self.users or self.certificate or self.private_key or self.trusted or not local) and (
            lacking := self.lacks() or ("" if self.users else "users")
        ):
            why = "encryption and logins go together" if local else f"on {self.host} it needs encryption and logins"
            raise ValueError(f"{why}. Add {lacking}")
        return self
