"""Where the service listens, and what it must have to listen there."""

import contextlib
import errno
import os
import re
import socket
import ssl
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from ipaddress import ip_address, ip_network
from pathlib import Path

from twin.errors import InputError
from twin.service.access.logins import Logins


@dataclass(frozen=True)
class Exposure:
    host: str = "127.0.0.1"
    port: int = 8000
    names: Sequence[str] = ()
    """By which clients know this machine, beside its addresses and localhost."""
    certificate: Path | None = None
    key: Path | None = None
    proxies: Sequence[str] = ()
    """Addresses or networks of the proxies that speak TLS for it."""

    @property
    def address(self) -> str:
        return "127.0.0.1" if self.host == "localhost" else self.host

    def check(self, logins: Logins) -> None:
        try:
            local = ip_address(self.address).is_loopback
        except ValueError:
            raise InputError(f"--host {self.host} must be an address, as 127.0.0.1. A name goes in --name.") from None
        for proxy in self.proxies:
            try:
                everyone = ip_network(proxy).prefixlen == 0
            except ValueError:
                raise InputError(f"--proxy {proxy} must be an address, or a network as 172.18.0.0/16.") from None
            if everyone:
                raise InputError(f"--proxy {proxy} would trust every client. Give the proxy's own address.")
        for name in self.names:
            if not re.fullmatch(r"[A-Za-z0-9_.-]+", name):
                raise InputError(f"--name {name} must be a host's name alone, with no port, scheme or wildcard.")
        if (self.certificate is None) != (self.key is None):
            raise InputError("Give both --tls-cert and --tls-key.")
        held, lacking = logins.current(), []
        if (not local or self.proxies or self.names) and not (held and (held.users or held.tokens)):
            lacking.append(f"logins in {logins.path}, which `twin add-user` makes")
        if not local and not (self.certificate or self.proxies):
            lacking.append("TLS: --tls-cert and --tls-key, or --proxy with the address of a proxy that has it")
        if lacking:
            raise InputError(f"To be reached from other machines, the twin needs {'; and '.join(lacking)}.")
        self._check_certificate()

    def _check_certificate(self) -> None:
        if self.certificate:
            try:
                ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(self.certificate, self.key, lambda: "")
            except OSError as error:
                why = "they must be PEM files that belong together, with no passphrase"
                why = why if isinstance(error, ssl.SSLError) else str(error.strerror)
                raise InputError(f"{self.certificate} and {self.key} cannot be used for TLS: {why}.") from None

    @contextlib.contextmanager
    def listening(self, logins: Logins) -> Iterator[socket.socket]:
        """It is opened before the models are built, so that a port in use is reported at once."""
        self.check(logins)
        family = socket.AF_INET6 if ":" in self.address else socket.AF_INET
        try:
            listener = socket.create_server((self.address, self.port), family=family)
        except OSError as error:
            why, option = os.strerror(error.errno or 0), "--host" if error.errno == errno.EADDRNOTAVAIL else "--port"
            raise InputError(
                f"Port {self.port} of {self.host} cannot be used: {why}. Choose another with {option}."
            ) from None
        with listener:
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            yield listener

    def url(self, port: int) -> str:
        host = "localhost" if ip_address(self.address).is_unspecified else self.address
        host = self.names[0] if self.names and not self.proxies else f"[{host}]" if ":" in host else host
        return f"{'https' if self.certificate else 'http'}://{host}:{port}/"
