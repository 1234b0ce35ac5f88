"""The live loop, with its HTTP API and page."""
