"""What `twin check` says of a connector file."""

from pathlib import Path

from twin.connectors.connector_file import load_connector


def check_connector(path: Path, offline: bool = False) -> None:
    connector = load_connector(path)
    print(f"A sound connector file: {len(connector.tags)} tags for each of {len(connector.file.sets)} sets.")
    print(f"The server, {connector.file.opcua.endpoint}, was not asked.")
