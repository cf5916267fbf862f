"""Load the PDF libraries and fonts before anyone waits for them."""

import logging
from importlib import import_module
from threading import Timer

from events.documents import fonts, pdf

logger = logging.getLogger(__name__)

DELAY_SECONDS = 2  # The first pages come first.


class WarmUp:
    """Start it in a worker, never before the fork: Pango's state must not be inherited."""

    def __init__(self) -> None:
        self.timer: Timer | None = None

    def start(self) -> None:
        self.timer = Timer(DELAY_SECONDS, _load)
        self.timer.start()

    def cancel(self) -> None:
        if self.timer:
            self.timer.cancel()


def _load() -> None:
    try:
        fonts.unprintable("廠")
        pdf.typesetter.typeset("<table><tr><td>廢氣燃燒塔</td></tr></table>")
        import_module("events.documents.pades")
    except Exception:
        logger.exception("The PDF libraries could not be loaded.")
