import logging


class NoTracebackForRefusals(logging.Filter):
    """A 403 is worth a line in the log, but it is not a fault."""

    def filter(self, record: logging.LogRecord) -> bool:
        if getattr(record, "status_code", None) == 403:
            record.exc_info = None
        return True
