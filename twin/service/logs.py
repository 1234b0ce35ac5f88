"""The log, on standard error. Give a record its set with `extra={"set": set_id}`."""

import json
import logging

from twin.samples import iso

_FIELDS = ("set", "who", "client")


class Formatter(logging.Formatter):
    """A record is one line of text, whatever its message holds, or one JSON object."""

    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self.as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time, message = iso(round(record.created, 3)), record.getMessage()
        fields = {name: getattr(record, name) for name in _FIELDS if hasattr(record, name)}
        trace = {"traceback": self.formatException(record.exc_info)} if record.exc_info else {}
        if self.as_json:
            head = {"time": time, "level": record.levelname.lower(), "logger": record.name, "message": message}
            return json.dumps(head | fields | trace)
        line = " ".join([time, record.levelname, *(f"{name}={value}" for name, value in fields.items()), message])
        return "\n".join([" ".join(line.split()), *trace.values()])


def configure(as_json: bool) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Formatter(as_json))
    logging.basicConfig(level=logging.INFO, handlers=[handler], force=True)
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)  # the link reports its own state
    logging.captureWarnings(True)


def are_json() -> bool:
    return any(isinstance(h.formatter, Formatter) and h.formatter.as_json for h in logging.getLogger().handlers)
