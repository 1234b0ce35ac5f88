"""Application certificates as OPC UA uses them: making and reading them."""

import ipaddress
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from twin.connectors.opcua_settings import Identity
from twin.connectors.secret import located
from twin.errors import InputError

CERTIFICATE, PRIVATE_KEY, TRUSTED = "certificate.der", "private-key.pem", "trusted"


def make(folder: Path, hosts: Sequence[str], days: int) -> x509.Certificate:
    """A self-signed certificate for a client or a server, its key, and an empty trust list."""
    for name in (CERTIFICATE, PRIVATE_KEY):
        if (folder / name).exists():
            raise InputError(
                f"{folder / name} exists, and a server may trust it. Move it away, or name another folder."
            )
    key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    try:
        names = [x509.UniformResourceIdentifier(f"urn:{hosts[0]}:plant-twin"), *map(_host, hosts)]
    except ValueError:
        raise InputError(f"A host must be an IP address or a name in ASCII, unlike '{', '.join(hosts)}'.") from None
    common = x509.NameAttribute(NameOID.COMMON_NAME, f"plant-twin@{hosts[0]}"[:64])
    subject = x509.Name([common, x509.NameAttribute(NameOID.ORGANIZATION_NAME, "plant-twin")])
    # Signing, non-repudiation, key and data encipherment; and certificate signing, since it signs itself.
    usage = x509.KeyUsage(True, True, True, True, False, True, False, False, False)
    roles = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.CLIENT_AUTH, ExtendedKeyUsageOID.SERVER_AUTH])
    begin = now - timedelta(days=1)  # for a peer whose clock is behind
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(begin)
        .not_valid_after(now + timedelta(days=days))
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(roles, critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    try:
        (folder / TRUSTED).mkdir(parents=True, exist_ok=True)
        with os.fdopen(os.open(folder / PRIVATE_KEY, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.write(pem)
        (folder / CERTIFICATE).write_bytes(der(certificate))
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}.") from None
    return certificate


def _host(name: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(name))
    except ValueError:
        if not re.fullmatch(r"[\w.-]+", name):
            raise
        return x509.DNSName(name)


def der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


def chain(data: bytes) -> list[x509.Certificate]:
    """In PEM, or in DER one after the other, as a peer sends its own with those of its issuers."""
    if b"-----BEGIN" in data:
        return x509.load_pem_x509_certificates(data)
    length = 4 + int.from_bytes(data[2:4])
    return [x509.load_der_x509_certificate(data[:length]), *(chain(data[length:]) if data[length:] else ())]


def thumbprint(certificate: x509.Certificate) -> str:
    """By SHA-1, which is what OPC UA servers show."""
    return certificate.fingerprint(hashes.SHA1()).hex().upper()


def alternative_names(certificate: x509.Certificate) -> list[x509.GeneralName]:
    extensions = (extension.value for extension in certificate.extensions)
    return [name for value in extensions if isinstance(value, x509.SubjectAlternativeName) for name in value]


def application_uri(certificate: x509.Certificate) -> str | None:
    uris = (name.value for name in alternative_names(certificate) if isinstance(name, x509.UniformResourceIdentifier))
    return next(uris, None)


def out_of_date(certificate: x509.Certificate) -> str | None:
    now = datetime.now(UTC)
    if now > certificate.not_valid_after_utc:
        return f"expired on {certificate.not_valid_after_utc:%Y-%m-%d}"
    if now < certificate.not_valid_before_utc:
        return f"is not valid before {certificate.not_valid_before_utc:%Y-%m-%d %H:%M} UTC"
    return None


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def read_pair(certificate: Path, private_key: Path, password: str | None) -> tuple[x509.Certificate, rsa.RSAPrivateKey]:
    public, private = _read(certificate), _read(private_key)
    try:
        found = chain(public)[0]
    except ValueError:
        raise InputError(f"{certificate} is not a certificate in DER or PEM.") from None
    load = serialization.load_pem_private_key if b"-----BEGIN" in private else serialization.load_der_private_key
    try:
        key = load(private, password.encode() if password and b"BEGIN PRIVATE" not in private else None)
    except (ValueError, TypeError):
        raise InputError(f"{private_key} is not a private key in DER or PEM, or its password is wrong.") from None
    if not isinstance(key, rsa.RSAPrivateKey) or key.public_key() != found.public_key():
        raise InputError(f"{private_key} is not the RSA key of {certificate}.")
    return found, key


@dataclass(frozen=True)
class Own:
    certificate: x509.Certificate
    key: rsa.RSAPrivateKey
    uri: str
    trusted: Path


def read_identity(identity: Identity, beside: Path, table: str) -> Own:
    path, key, trusted = (
        located(str(name), beside) for name in (identity.certificate, identity.private_key, identity.trusted)
    )
    secret = identity.private_key_password
    password = secret.read(beside, f"{table}.private_key_password") if secret else None
    try:
        certificate, private = read_pair(path, key, password)
    except InputError as error:
        raise InputError(f"{beside}: {table}: {error} `twin opcua-certificate DIR` makes a pair.") from None
    if not (uri := application_uri(certificate)):
        raise InputError(f"{beside}: {table}.certificate: {path} names no application URI, which OPC UA needs.")
    if not trusted.is_dir():
        raise InputError(f"{beside}: {table}.trusted: there is no folder {trusted}. Make it.")
    return Own(certificate, private, uri, trusted)
