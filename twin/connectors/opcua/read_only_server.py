"""An OPC UA server that clients can only read, and that listens beyond loopback only with encryption and logins."""

import hmac
import logging
import os
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from asyncua import Server, ua
from asyncua.common.utils import ServiceError
from asyncua.crypto.permission_rules import User, UserRole

from twin.connectors import certificates
from twin.connectors.opcua_settings import Publish
from twin.connectors.trust import distrust
from twin.errors import InputError

_log = logging.getLogger(__name__)

_READING = """
    Read Browse BrowseNext TranslateBrowsePathsToNodeIds RegisterNodes UnregisterNodes HistoryRead CloseSecureChannel
    CreateSubscription ModifySubscription DeleteSubscriptions SetPublishingMode Publish Republish
    CreateMonitoredItems ModifyMonitoredItems DeleteMonitoredItems SetMonitoringMode
"""
_ALLOWED = {ua.NodeId(getattr(ua.ObjectIds, f"{name}Request_Encoding_DefaultBinary")) for name in _READING.split()}
_ENCRYPTED = ("Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss")
_MOST_CONNECTIONS = 50


class _Door:
    """Who comes in, and what they may ask: asyncua's user manager and its permission rules."""

    def __init__(self, trusted: Path | None, passwords: dict[str, str]) -> None:
        self._trusted, self._passwords = trusted, passwords

    def get_user(self, _server: Any, username: str | None, password: str | None, certificate: bytes | None) -> Any:
        if self._trusted is None:
            return User(UserRole.User)
        # asyncua lets a session begin on the open channel that is meant for discovery. That one has no certificate.
        if not certificate:
            raise ServiceError(ua.StatusCodes.BadSecurityModeInsufficient)
        sent = certificates.chain(certificate)
        if reason := distrust(sent, self._trusted):
            _log.warning("An OPC UA client's certificate, %s, %s.", certificates.thumbprint(sent[0]), reason)
            raise ServiceError(ua.StatusCodes.BadSecurityChecksFailed)
        expected = self._passwords.get(username or "")
        if expected is None or not hmac.compare_digest(expected.encode(), (password or "").encode()):
            _log.warning("A login failed from the OPC UA client %s.", certificates.thumbprint(sent[0]))
            return None
        return User(UserRole.User, username)

    def check_validity(self, _user: Any, request: Any, _body: Any) -> bool:
        return request in _ALLOWED


def _refuse(*_: object) -> NoReturn:
    raise ServiceError(ua.StatusCodes.BadServiceUnsupported)


async def prepare(settings: Publish, beside: Path, name: str) -> Any:
    """A server that has no nodes of its own yet, and does not listen yet."""
    own = certificates.read_identity(settings, beside, "publish") if settings.certificate else None
    if own and (reason := certificates.out_of_date(own.certificate)):
        raise InputError(f"{beside}: publish.certificate {reason}. Renew it.")
    passwords = {user: secret.read(beside, f"publish.users.{user}") for user, secret in settings.users.items()}
    door = _Door(own.trusted if own else None, passwords)
    server = Server(user_manager=door)
    server.name, server.manufacturer_name, server.product_uri = name, "plant-twin", "urn:plant-twin"
    server.application_type = ua.ApplicationType.Server
    await server.init()
    await server.set_application_uri(uri := own.uri if own else "urn:plant-twin")
    await server.get_node(ua.ObjectIds.Server_ServerArray).write_value([uri])
    await server.get_node(ua.ObjectIds.Server_ServerStatus_BuildInfo_SoftwareVersion).write_value(version("plant-twin"))
    server.set_endpoint(_address(settings.host, settings.port))
    policies = [f"{policy}_SignAndEncrypt" for policy in _ENCRYPTED] if own else ["NoSecurity"]
    server.set_security_policy([getattr(ua.SecurityPolicyType, policy) for policy in policies], door)
    server.set_identity_tokens([ua.UserNameIdentityToken if own else ua.AnonymousIdentityToken])
    inner = server.iserver
    if own:
        inner.certificate, inner.private_key = own.certificate, own.key
    inner.max_connections = _MOST_CONNECTIONS
    # asyncua offers these two before any login: taking over a session by its number, and registering servers.
    inner.lookup_external_session = lambda _token: None
    inner.register_server = inner.register_server2 = _refuse
    return server


async def listen(server: Any) -> str:
    """Its endpoint, whose port has been chosen if it was zero."""
    try:
        await server.start()
    except OSError as error:
        why = os.strerror(error.errno or 0)
        raise InputError(f"{server.endpoint.netloc} cannot be used: {why}. Choose another port or address.") from None
    return _address(server.endpoint.hostname, server.bserver.port)


def _address(host: str, port: int) -> str:
    return f"opc.tcp://{f'[{host}]' if ':' in host else host}:{port}"
