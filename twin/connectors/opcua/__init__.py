"""OPC UA. All of it only reads from the plant; `results` is the twin's own server."""

from twin.connectors.opcua.link import Link

__all__ = ["Link"]
