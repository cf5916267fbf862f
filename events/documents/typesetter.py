"""HTML to PDF by WeasyPrint. Use it through `pdf`, which loads it when it is first needed."""

import gc
import threading
from functools import cache
from typing import Any

from django.conf import settings
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher

from events.documents.typography import FONTS

# Sharing the fonts is what makes this fast, and they hang or garble when two threads use them.
_lock = threading.Lock()


class OwnFontsOnly(URLFetcher):
    def fetch(self, url: str, headers: Any = None) -> Any:
        if url not in {path.as_uri() for path in FONTS.values()}:
            raise ValueError(f"Not one of the bundled fonts: {url}")
        return super().fetch(url, headers)


def typeset(html: str) -> bytes:
    with _lock:
        fonts, stylesheet, fetcher = _resources()
        # Layout makes so many objects that looking for garbage among them took a fifth of the time.
        gc.disable()
        try:
            return HTML(string=html, url_fetcher=fetcher).write_pdf(
                stylesheets=[stylesheet], font_config=fonts
            )
        finally:
            gc.enable()


@cache
def _resources() -> tuple[FontConfiguration, CSS, URLFetcher]:
    fonts, fetcher = FontConfiguration(), OwnFontsOnly()
    faces = "".join(
        f'@font-face {{ font-family: "{family}"; src: url("{path.as_uri()}") }}'
        for family, path in FONTS.items()
    )
    rules = (settings.ASSETS_DIR / "static/css/print.css").read_text(encoding="utf-8")
    return fonts, CSS(string=faces + rules, font_config=fonts, url_fetcher=fetcher), fetcher
