"""What `twin check` says of a connector file."""

import asyncio
from collections import Counter
from pathlib import Path

from twin.cli import options
from twin.cli.opcua import asking
from twin.connectors.connector_file import load_connector
from twin.connectors.opcua.access import Access
from twin.connectors.opcua.survey import survey
from twin.errors import InputError, TwinError, listing


def check_connector(path: Path, offline: bool = False) -> None:
    connector = load_connector(path)
    file, endpoint = connector.file, connector.file.opcua.endpoint
    access = Access(file.opcua, path)
    print(f"A sound connector file: {len(connector.tags)} tags for each of {len(file.sets)} sets.", flush=True)
    if offline:
        print(f"The server, {endpoint}, was not asked.")
        return
    try:
        with asking(endpoint):
            found = asyncio.run(survey(connector, access))
    except TwinError as error:
        # A simulated plant runs only when it is started. A real one that cannot be reached is a fault.
        if file.simulated is None or not isinstance(error.__cause__, ConnectionRefusedError):
            raise
        options.warn([f"The tags were not checked: nothing listens at {endpoint}. `twin simulate-plant` serves them."])
        return
    print(
        f"The server, {endpoint}, gives good values for {found.points - len(found.findings)} of {found.points} nodes."
    )
    for finding in sorted(found.findings, key=lambda finding: finding.kind, reverse=True):
        sets = "all sets" if len(finding.sets) == len(file.sets) > 1 else f"set {listing(finding.sets)}"
        print(f"{finding.kind.capitalize()}: {finding.point}, {sets}: {finding.detail}.", flush=True)
    options.warn(found.notes)
    counts = Counter(finding.kind for finding in found.findings if finding.kind != "doubtful")
    summary = listing(f"{count} {kind}" for kind, count in counts.items())
    if counts.keys() - {"bad quality"}:
        raise InputError(f"{path} does not fit the server: {summary}. Mend those tags, or remove them.")
    if counts:
        raise TwinError(f"The file fits the server, but {counts.total()} of its nodes have bad quality.")
