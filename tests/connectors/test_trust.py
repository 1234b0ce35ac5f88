from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from twin import InputError
from twin.connectors import certificates
from twin.connectors.opcua_settings import Identity
from twin.connectors.secret import Secret
from twin.connectors.trust import distrust

NOW, DAY = datetime.now(UTC), timedelta(days=1)
PEM = serialization.Encoding.PEM


def issue(name, issuer=None, authority=False):
    key = rsa.generate_private_key(65537, 2048)
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    builder = x509.CertificateBuilder(
        issuer[0].subject if issuer else subject, subject, key.public_key(), x509.random_serial_number()
    )
    builder = builder.not_valid_before(NOW - DAY).not_valid_after(NOW + DAY)
    builder = builder.add_extension(x509.BasicConstraints(authority, None), True)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName(name)]), False)
    return builder.sign(issuer[1] if issuer else key, hashes.SHA256()), key


def test_an_authority_vouches_for_its_own_hosts_until_it_revokes_them(tmp_path):
    root = issue("root", authority=True)
    middle = issue("middle", root, authority=True)
    server = issue("dcs", middle)[0]
    sent = certificates.chain(certificates.der(server) + certificates.der(middle[0]))
    assert distrust(sent, tmp_path, "dcs") == "is not trusted"
    (tmp_path / "root.pem").write_bytes(root[0].public_bytes(PEM))
    (tmp_path / "notes.txt").write_text("not a certificate")
    assert distrust(sent, tmp_path, "DCS") is None
    assert distrust(sent, tmp_path, "other") == "was not issued for the host other"
    assert distrust([issue("dcs", issue("root", authority=True))[0]], tmp_path, "dcs") == "is not trusted"
    entry = x509.RevokedCertificateBuilder(server.serial_number, NOW).build()
    revoked = x509.CertificateRevocationListBuilder(middle[0].subject, NOW, NOW + DAY).add_revoked_certificate(entry)
    (tmp_path / "middle.crl").write_bytes(revoked.sign(middle[1], hashes.SHA256()).public_bytes(PEM))
    assert distrust(sent, tmp_path, "dcs") == "has been revoked"
    (tmp_path / "middle.crl").write_bytes(b"cut sho")
    assert "cannot be checked" in distrust(sent, tmp_path, "dcs")


def test_a_trusted_peer_cannot_vouch_for_another(tmp_path):
    peer = issue("peer")
    (tmp_path / "peer.der").write_bytes(certificates.der(peer[0]))
    assert distrust([peer[0]], tmp_path, "any name") is None
    assert distrust([issue("other", peer)[0]], tmp_path) == "is not trusted"


def test_a_key_is_private_is_never_overwritten_and_must_fit(tmp_path):
    for name in "ab":
        certificates.make(tmp_path / name, ["twin.example"], 10)
    assert (tmp_path / "a/private-key.pem").stat().st_mode & 0o077 == 0
    with pytest.raises(InputError, match="exists"):
        certificates.make(tmp_path / "a", ["twin.example"], 10)
    files = {"certificate": "a/certificate.der", "private_key": "a/private-key.pem", "trusted": "a/trusted"}
    assert (
        certificates.read_identity(Identity(**files), tmp_path / "c.toml", "opcua").uri == "urn:twin.example:plant-twin"
    )
    for key, name, words in [
        ("private_key", "b/private-key.pem", "is not the RSA key of"),
        ("private_key", "a/certificate.der", "is not a private key"),
        ("certificate", "a/private-key.pem", "is not a certificate"),
        ("certificate", "nothing", "cannot be read"),
        ("trusted", "nothing", "there is no folder"),
    ]:
        with pytest.raises(InputError, match=rf"c\.toml.*{words}"):
            certificates.read_identity(Identity(**files | {key: name}), tmp_path / "c.toml", "opcua")


def test_a_secret_comes_from_the_environment_or_a_file(tmp_path, monkeypatch):
    beside = tmp_path / "c.toml"
    (tmp_path / "word").write_bytes(b" two words\r\n")
    monkeypatch.setenv("PLACE", str(tmp_path))
    monkeypatch.delenv("NO_SUCH_WORD", raising=False)
    assert Secret(env="PLACE").read(beside, "k") == str(tmp_path)
    assert Secret(file="word").read(beside, "k") == Secret(file="$PLACE/word").read(beside, "k") == " two words"
    with pytest.raises(InputError, match="k is to come from the environment variable NO_SUCH_WORD"):
        Secret(env="NO_SUCH_WORD").read(beside, "k")
