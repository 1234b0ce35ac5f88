"""Commands that prepare the link to a plant's OPC UA server."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from twin.cli import options
from twin.errors import InputError, TwinError

if TYPE_CHECKING:
    from twin.connectors.opcua_settings import Server


@contextmanager
def asking(endpoint: str) -> Iterator[None]:
    """However a server fails, the user gets one line."""
    from twin.connectors.opcua.access import explain

    logging.getLogger("asyncua").setLevel(logging.CRITICAL + 1)
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise TwinError(f"No link to {endpoint}: {explain(error)}.") from error


def _server(name: str, no_security: bool = False) -> tuple[Path, dict[str, Any], "Server"]:
    """Of a connector file only the [opcua] table is needed, so that its tags may be unfinished."""
    from twin import files
    from twin.connectors.opcua_settings import Server

    if ("://" in name) != no_security:
        raise InputError(
            "Give a connector file, whose [opcua] table has the security, or an address and --no-security."
        )
    path = Path("SERVER") if no_security else files.locate(name, "connectors")
    content = {"opcua": {"endpoint": name, "security": "none"}} if no_security else files.read_toml(path)
    if not isinstance(content.get("opcua"), dict):
        raise InputError(f"{path} has no [opcua] table. `twin init DIR` gives a connector file to start from.")
    return path, content, files.parse(Server, {"namespace": "", **content["opcua"]}, f"{path}: [opcua]")


def opcua_certificate(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put it, its key and the trust list.")],
    name: Annotated[
        list[str] | None, typer.Option(help="A name or address by which others know this machine. May be repeated.")
    ] = None,
    days: Annotated[int, typer.Option(min=1, max=36500, help="How long it is valid.")] = 1825,
) -> None:
    """Make a certificate by which the twin proves itself, as an OPC UA client or server.

    Example: twin opcua-certificate my-plant/pki
    """
    from twin.connectors import certificates

    made = certificates.make(folder, name or [socket.gethostname()], days)
    print(f"Made {certificates.application_uri(made)}, valid until {made.not_valid_after_utc:%Y-%m-%d}.")
    print(f"Have the plant's server trust it. Its thumbprint is {certificates.thumbprint(made)}.")
    print('In the connector file, under [opcua]:\n\nsecurity = "sign-and-encrypt"')
    for key in ("certificate", "private_key", "trusted"):
        print(f'{key} = "{(folder.resolve() / getattr(certificates, key.upper())).as_posix()}"')


def opcua_trust(
    connector: Annotated[str, typer.Argument(metavar="CONNECTOR.toml", help="Names the server and the trust list.")],
    thumbprint: Annotated[
        str | None, typer.Option(help="Trust the certificate if this, read at the server itself, is its thumbprint.")
    ] = None,
) -> None:
    """Show the certificate of the plant's server, and add it to the trust list.

    Example: twin opcua-trust my-plant/connectors/linhares.toml --thumbprint 3F9A...
    """
    import asyncio
    from urllib.parse import urlsplit

    from twin.connectors import certificates
    from twin.connectors.opcua.access import Access
    from twin.connectors.opcua.browse import printable
    from twin.connectors.secret import located
    from twin.connectors.trust import distrust

    if "://" in connector:
        raise InputError("Give the connector file, which names the trust list, and not the server's address.")
    path, _, server = _server(connector)
    if server.security == "none":
        raise InputError(f'{path} has security = "none", which uses no certificate. See `twin opcua-certificate`.')
    access = Access(server.model_copy(update={"password": None}), path)
    with asking(server.endpoint):
        sent = certificates.chain(asyncio.run(access.offer()).ServerCertificate or b"")
    theirs, folder = certificates.thumbprint(sent[0]), located(str(server.trusted), path)
    print(f"Subject:     {printable(sent[0].subject.rfc4514_string())}")
    print(f"Issuer:      {printable(sent[0].issuer.rfc4514_string())}")
    print(f"Valid until: {sent[0].not_valid_after_utc:%Y-%m-%d}\nThumbprint:  {theirs}", flush=True)
    if thumbprint is not None:
        if "".join(filter(str.isalnum, thumbprint)).upper() != theirs:
            raise InputError("That is not its thumbprint, so it was not trusted. Another machine may be answering.")
        if reason := certificates.out_of_date(sent[0]):
            raise TwinError(f"It {reason}, so it was not trusted. Renew it at the server.")
        try:
            (folder / f"{theirs}.der").write_bytes(certificates.der(sent[0]))
        except OSError as error:
            raise InputError(f"{folder} cannot be written: {error.strerror}.") from None
    if reason := distrust(sent, folder, urlsplit(server.endpoint).hostname):
        print(f"It {reason}. Read the thumbprint at the server itself, and give it with --thumbprint.")
    else:
        print("It is trusted.")


def opcua_browse(
    source: Annotated[
        str, typer.Argument(metavar="SERVER", help="A connector file with at least [opcua], or opc.tcp://HOST:PORT.")
    ],
    no_security: Annotated[
        bool, typer.Option("--no-security", help="Needed with an address, which gives none.")
    ] = False,
    under: Annotated[
        str | None, typer.Option(metavar="NODE", help="Begin there, as at s=Plant or nsu=URI;i=7.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DRAFT.toml", help="Draft a connector file instead.")
    ] = None,
    set_ids: Annotated[
        str | None, typer.Option(metavar="A,B,...", help="The sets as the server names them, if not by numbers.")
    ] = None,
    most: Annotated[int, typer.Option(min=1, help="Give up on a server with more nodes than this.")] = 50_000,
    as_json: options.AsJson = False,
) -> None:
    """List the variables of the plant's server, or draft a tag map from them.

    Example: twin opcua-browse my-plant/connectors/linhares.toml -o my-plant/connectors/draft.toml
    """
    import asyncio
    import re

    from twin.connectors.opcua.access import Access
    from twin.connectors.opcua.browse import Variable, printable, variables
    from twin.connectors.opcua_settings import checked_node

    path, content, server = _server(source, no_security)
    names = list(dict.fromkeys(name.strip() for name in set_ids.split(","))) if set_ids else []
    if not all(re.fullmatch(r"[\w-]+", name) for name in names):
        raise InputError(f"--set-ids {set_ids}: give names of letters, digits, _ and -, with commas between them.")
    if output and output.exists():
        raise InputError(f"{output} exists, and may hold your work. Name another file.")
    try:
        under = under and checked_node(under)
    except ValueError as error:
        raise InputError(f"--under: {error}.") from None
    access = Access(server, path)

    async def ask() -> list[Variable]:
        async with access.session() as session:
            return await variables(session, under, most)

    with asking(server.endpoint):
        found = asyncio.run(ask())
    if output:
        _write_draft(path, content, found, names, output)
    rows = [{"path": v.path, "node": v.node, "value": v.value, "unit": v.unit} for v in found]
    if as_json:
        options.print_json({"variables": rows})
    elif output:
        print(f"Drafted {output} from {len(found)} variables. Confirm its guesses, then run `twin check` on it.")
    else:
        for uri in dict.fromkeys(v.node[4:].partition(";")[0] for v in found):
            own = [v for v in found if v.node.startswith(f"nsu={uri};")]
            cells = (map(printable, (v.path, v.node.partition(";")[2], v.value, v.unit or "")) for v in own)
            options.print_rows(f'namespace = "{printable(uri)}"', ("Path", "Node", "Value", "Unit"), map(list, cells))
        print(f"{len(found)} variables.")


def _write_draft(path: Path, content: dict[str, Any], found: Any, sets: list[str], output: Path) -> None:
    from twin.connectors.connector_file import load_connector
    from twin.connectors.opcua.draft import draft

    def moved(name: Any) -> Any:
        """A path in the given file, as seen from the draft's folder."""
        if isinstance(name, dict):
            return {key: moved(value) if key == "file" else value for key, value in name.items()}
        if os.path.isabs(name) or not (path.parent / name).exists():
            return name
        return Path(os.path.relpath(path.parent / name, output.parent)).as_posix()

    server = {
        key: moved(value) if key.endswith(("certificate", "key", "trusted", "password")) else value
        for key, value in content["opcua"].items()
    }
    kept: dict[str, Any] = {key: content[key] for key in ("sample_period_s", "simulated") if key in content}
    head: dict[str, Any] = {"plant": moved(str(content.get("plant", "linhares"))), **kept, "opcua": server}
    try:
        output.write_text(draft(load_connector("linhares"), head, found, sets), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{output} cannot be written: {error.strerror}.") from None


COMMANDS = (opcua_certificate, opcua_trust, opcua_browse)
