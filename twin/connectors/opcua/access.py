"""Opens a session with the security and the login that the connector file asks for, and never with less."""

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from asyncua import Client, ua
from asyncua.crypto import security_policies
from cryptography import x509

from twin.connectors import certificates
from twin.connectors.opcua.session import LinkError, Session
from twin.connectors.opcua_settings import Server
from twin.connectors.secret import located
from twin.connectors.trust import NOT_TRUSTED, distrust
from twin.errors import listing

_POLICIES = {  # the strongest first
    "Aes256_Sha256_RsaPss": security_policies.SecurityPolicyAes256Sha256RsaPss,
    "Aes128_Sha256_RsaOaep": security_policies.SecurityPolicyAes128Sha256RsaOaep,
    "Basic256Sha256": security_policies.SecurityPolicyBasic256Sha256,
}
_MODES = {
    ua.MessageSecurityMode.None_: "none",
    ua.MessageSecurityMode.Sign: "sign",
    ua.MessageSecurityMode.SignAndEncrypt: "sign-and-encrypt",
}
_LOGIN_REFUSED = ("BadUserAccessDenied", "BadIdentityTokenRejected", "BadIdentityTokenInvalid")
_NOTICE = timedelta(days=30)


class LoginError(LinkError):
    """Trying again too often may lock the account."""


def explain(error: BaseException) -> str:
    if isinstance(error, ConnectionRefusedError):
        return "nothing listens there"
    if isinstance(error, socket.gaierror):
        return "the host's name is not known"
    if isinstance(error, TimeoutError):
        return "the server does not answer"
    if isinstance(error, ConnectionError):
        return "the server closed the connection"
    return str(error).rstrip(".") or type(error).__name__


class Access:
    """Files and secrets are read for each session, so that renewing one needs no restart."""

    def __init__(self, server: Server, beside: Path) -> None:
        self.server, self._beside = server, beside
        self._in_use: dict[str, x509.Certificate] = {}
        self._client()  # a fault in them is the user's to mend, and is raised now

    @property
    def notes(self) -> list[str]:
        return [
            f"The {whose} certificate ends on {certificate.not_valid_after_utc:%Y-%m-%d}. Renew it."
            for whose, certificate in list(self._in_use.items())
            if certificate.not_valid_after_utc - datetime.now(UTC) < _NOTICE
        ]

    def _plain_client(self, timeout_s: float) -> Any:
        server = self.server
        client = Client(server.endpoint, timeout=timeout_s, watchdog_intervall=server.timeout_s)
        client.name = client.description = "plant-twin"
        client.product_uri = client.application_uri = "urn:plant-twin"
        # A server has few sessions, and keeps that of a broken link this long.
        client.session_timeout = 1000 * max(20.0, 4 * server.timeout_s)
        return client

    def _client(self) -> tuple[Any, certificates.Own | None]:
        server, client = self.server, self._plain_client(self.server.timeout_s)
        if server.security == "none":
            return client, None
        own = certificates.read_identity(server, self._beside, "opcua")
        client.application_uri, self._in_use["twin's"] = own.uri, own.certificate
        if server.password:
            client.set_user(server.user)
            client.set_password(server.password.read(self._beside, "opcua.password"))
        if server.user_certificate and server.user_private_key:
            secret = server.private_key_password
            client.user_certificate, client.user_private_key = certificates.read_pair(
                located(server.user_certificate, self._beside),
                located(server.user_private_key, self._beside),
                secret.read(self._beside, "opcua.private_key_password") if secret else None,
            )
            self._in_use["user's"] = client.user_certificate
        return client, own

    async def offer(self) -> Any:
        """The server's endpoint that fits the file. Asking for them takes no security, and proves nothing."""
        server = self.server
        # It is little to ask, and an attempt that a silent network has swallowed should not hold up the next.
        client = self._plain_client(min(server.timeout_s, max(2.5, server.timeout_s / 2)))
        try:
            endpoints = await client.connect_and_get_server_endpoints()
        finally:
            client.disconnect_socket()
        offers = {
            (_MODES.get(each.SecurityMode), each.SecurityPolicyUri.rpartition("#")[2]): each
            for each in endpoints
            if each.EndpointUrl.startswith("opc.tcp")
        }
        wanted = ["None"] if server.security == "none" else [server.policy] if server.policy else list(_POLICIES)
        for policy in wanted:
            if (server.security, policy) in offers:
                return offers[server.security, policy]
        raise LinkError(
            f'the server does not offer security = "{server.security}" with {" or ".join(wanted)}, only '
            + listing(f"{mode} with {policy}" for mode, policy in offers)
        )

    def _secure(self, client: Any, own: certificates.Own, offer: Any) -> None:
        server, sent = self.server, certificates.chain(offer.ServerCertificate or b"")
        if reason := distrust(sent, own.trusted, urlsplit(server.endpoint).hostname):
            remedy = f". If it is your server's, run `twin opcua-trust {self._beside}`" * (reason == NOT_TRUSTED)
            raise LinkError(f"the server's certificate {certificates.thumbprint(sent[0])} {reason}{remedy}")
        self._in_use["server's"] = sent[0]
        for whose, certificate in self._in_use.items():
            if reason := certificates.out_of_date(certificate):
                raise LinkError(f"the {whose} certificate {reason}. Renew it")
        tokens = (token for token in offer.UserIdentityTokens if token.TokenType == ua.UserTokenType.UserName)
        token = next(tokens, None)
        if server.user and server.security == "sign" and token and str(token.SecurityPolicyUri).endswith("#None"):
            raise LinkError('the server would take the password in plain text. Use security = "sign-and-encrypt"')
        policy = _POLICIES[offer.SecurityPolicyUri.rpartition("#")[2]]
        client.security_policy = policy(sent[0], own.certificate, own.key, offer.SecurityMode)
        client.uaclient.set_security(client.security_policy)

    async def _connect(self, client: Any, own: certificates.Own | None) -> None:
        try:
            await client.connect()
        except (ua.UaStatusCodeError, ConnectionError) as error:
            code = ua.StatusCode(error.code).name if isinstance(error, ua.UaStatusCodeError) else "it hung up"
            if code in _LOGIN_REFUSED:
                server = self.server
                who = f"the user {server.user}" if server.user else "the user's certificate"
                who = who if server.user or server.user_certificate else "a session without a login"
                raise (LoginError if server.user else LinkError)(f"the server refuses {who} ({code})") from None
            if own and code.startswith(("BadCertificate", "BadSecurity", "it hung up")):
                raise LinkError(
                    f"the server refuses the secure session ({code}). See that it trusts the twin's certificate, "
                    f"{certificates.thumbprint(own.certificate)}"
                ) from None
            raise

    @contextlib.asynccontextmanager
    async def session(self) -> AsyncIterator[Session]:
        offer = await self.offer()
        client, own = await asyncio.to_thread(self._client)  # checking an RSA key takes a while
        if own:
            self._secure(client, own, offer)
        try:
            await self._connect(client, own)
            session = Session(client.uaclient, self.server.namespace)
            await session.learn()
            yield session
        finally:
            try:
                with contextlib.suppress(Exception):
                    await asyncio.wait_for(client.disconnect(), 0.5)
            finally:
                client.disconnect_socket()
