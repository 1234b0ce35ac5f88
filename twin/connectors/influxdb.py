"""Requests to InfluxDB 1.x or 2.x, one at a time. The client's own batching would hide an outage."""

import json
from typing import Any

from influxdb_client import InfluxDBClient
from influxdb_client.rest import ApiException
from urllib3.exceptions import HTTPError

from twin.connectors.influxdb_file import InfluxSettings
from twin.connectors.secret import located
from twin.errors import InputError

RESULTS, READINGS = "twin", "twin_readings"
"""The measurements. Each has the tags `plant` and `set_id`, and a field for each signal."""
SIGMA, QUALITY, LATE = ".sigma", ".quality", "late"
FORMAT, OUR_FORMAT = "format", 1
"""A field of every point, which gives the version of this layout."""


class InfluxError(InputError):
    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


class Influx:
    def __init__(self, settings: InfluxSettings) -> None:
        self._server = server = settings.server
        token = server.token.read(settings.path, "influxdb.token") if server.token else None
        if server.password:
            token = f"{server.username}:{server.password.read(settings.path, 'influxdb.password')}"
        elif token and not (token.isascii() and token.isprintable()):
            raise InputError(f"{settings.path}: influxdb.token holds a line break or an accent, which no token has.")
        trusted = located(server.trusted, settings.path) if server.trusted else None
        if trusted and not trusted.is_file():
            raise InputError(f"{settings.path}: influxdb.trusted names {trusted}, which is no file.")
        self._client = InfluxDBClient(
            server.url,
            token=token,
            auth_basic=server.password is not None,
            timeout=1000 * server.timeout_s,
            ssl_ca_cert=trusted and str(trusted),
        )

    def write(self, lines: list[str]) -> None:
        """Their times are in milliseconds."""
        server = self._server
        path, query = ("/write", {"db": server.bucket})
        if server.api == 2:
            path, query = "/api/v2/write", {"org": str(server.org), "bucket": server.bucket}
        self._call("POST", path, query | {"precision": "ms"}, "\n".join(lines).encode())

    def query(self, text: str, **given: str) -> list[dict[str, Any]]:
        """The series that an InfluxQL query gives. InfluxDB 2.x takes it too, with the bucket as the database."""
        query = {"db": self._server.bucket, "epoch": "ms", "q": text, "params": json.dumps(given)}
        try:
            (result,) = json.loads(self._call("GET", "/query", query))["results"]
        except (json.JSONDecodeError, KeyError, TypeError):
            raise InfluxError(f"{self._server.url} does not answer a query as InfluxDB does.") from None
        if "error" in result:  # which comes with status 200
            raise InfluxError(f"{self._server.url} answers: {result['error']}.")
        return list(result.get("series", ()))

    def close(self) -> None:
        self._client.close()

    def _call(self, method: str, path: str, query: dict[str, str], body: bytes | None = None) -> bytes:
        url, headers = self._server.url, {"Content-Type": "text/plain; charset=utf-8"}
        try:
            response = self._client.api_client.call_api(
                path,
                method,
                query_params=list(query.items()),
                header_params=headers,
                body=body,
                _preload_content=False,
                _return_http_data_only=True,
            )
            return bytes(response.data)
        except ApiException as error:
            said = error.body.decode(errors="replace") if error.body else str(error.reason)
            text = " ".join(said.split())
            text = text if len(text) < 300 else f"{text[:240]} ... {text[-50:]}"
            status = f"answers {error.status}" if error.status else "cannot be reached"
            raise InfluxError(f"{url} {status}: {text}", error.status) from None
        except (HTTPError, OSError) as error:
            reason = getattr(error.__cause__ or error, "strerror", None) or type(error).__name__
            raise InfluxError(f"{url} cannot be reached: {reason}.") from None
