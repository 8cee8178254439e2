"""Logs: one JSON object a line, or plain text. Neither ever holds a key."""

import json
import logging
from datetime import UTC, datetime

from truelevel.service.keys import hide_keys
from truelevel.service.settings import Settings


class _Formatter(logging.Formatter):
    def __init__(self, *, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        facts = dict(getattr(record, "facts", {}))
        trace = self.formatException(record.exc_info) if record.exc_info else ""
        if self._as_json:
            head = {"time": time, "level": record.levelname.lower(), "logger": record.name, "process": record.process}
            entry = head | {"message": record.getMessage()} | facts | ({"traceback": trace} if trace else {})
            return hide_keys(json.dumps(entry, default=str))
        words = [time, record.levelname, record.getMessage(), *(f"{name}={value!r}" for name, value in facts.items())]
        return hide_keys(f"{' '.join(words)}\n{trace}".rstrip())


def configure(settings: Settings) -> None:
    """Send this process's logs to standard error. Callers add fields with `extra={"facts": {...}}`."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(as_json=settings.log_format == "json"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in ("truelevel", "truelevel_worker"):
        logging.getLogger(name).setLevel(settings.log_level.upper())
