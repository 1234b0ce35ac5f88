"""The trust list: a folder of peers' certificates, of authorities, and of their revocation lists."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from cryptography import x509
from cryptography.x509 import verification

from twin.connectors.certificates import alternative_names, chain, out_of_date

NOT_TRUSTED = "is not trusted"


def distrust(sent: Sequence[x509.Certificate], folder: Path, host: str | None = None) -> str | None:
    """Why the first of these certificates is refused, or None. The folder is read anew, so a change needs no restart.

    One that is trusted only through an authority must name `host`, or any machine of that authority could answer.
    """
    peer = sent[0]
    if reason := out_of_date(peer):
        return reason
    trusted: list[x509.Certificate] = []
    revocations: list[x509.CertificateRevocationList] = []
    for path in sorted(folder.glob("*")):
        if path.suffix.lower() == ".crl":
            try:
                data = path.read_bytes()
                revocations.append((x509.load_pem_x509_crl if b"-----BEGIN" in data else x509.load_der_x509_crl)(data))
            except (OSError, ValueError):
                return f"cannot be checked, since {path} cannot be read as a revocation list"
        else:
            with suppress(OSError, ValueError):
                trusted += chain(path.read_bytes())
    line = [peer] if peer in trusted else _issued(sent, trusted)
    if not line:
        return NOT_TRUSTED
    for certificate in line:
        for revoked in (crl for crl in revocations if crl.issuer == certificate.issuer):
            if revoked.get_revoked_certificate_by_serial_number(certificate.serial_number) is not None:
                return "has been revoked"
    if host and peer not in trusted and host.lower() not in (str(n.value).lower() for n in alternative_names(peer)):
        return f"was not issued for the host {host}"
    return None


def _issued(sent: Sequence[x509.Certificate], trusted: list[x509.Certificate]) -> list[x509.Certificate]:
    """The line from the peer to a trusted authority. The web's rules for extensions do not apply to OPC UA."""
    if not trusted:
        return []
    anything = verification.ExtensionPolicy.permit_all()
    authority = anything.require_present(x509.BasicConstraints, verification.Criticality.AGNOSTIC, _is_authority)
    builder = verification.PolicyBuilder().store(verification.Store(trusted))
    verifier = builder.extension_policies(ca_policy=authority, ee_policy=anything).build_client_verifier()
    try:
        return verifier.verify(sent[0], list(sent[1:])).chain
    except verification.VerificationError:
        return []


def _is_authority(_policy: object, _certificate: object, constraints: x509.BasicConstraints) -> None:
    if not constraints.ca:
        raise ValueError("not an authority")
