"""HTML to PDF by WeasyPrint. Use it through `pdf`, which loads it when it is first needed."""

import gc
import threading
from functools import cache
from typing import Any

from django.conf import settings
from weasyprint import CSS, HTML, Document
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher

from events.documents.fonts import families
from events.documents.printed import Pdf, Place

# Sharing the fonts is what makes this fast, and they hang or garble when two threads use them.
_lock = threading.Lock()
_POINTS_PER_PIXEL = 0.75


class OwnFontsOnly(URLFetcher):
    def fetch(self, url: str, headers: Any = None) -> Any:
        if url not in {path.as_uri() for path in families().values()}:
            raise ValueError(f"Not one of the report's fonts: {url}")
        return super().fetch(url, headers)


def typeset(html: str) -> Pdf:
    with _lock:
        fonts, stylesheet, fetcher = _resources()
        # Layout makes so many objects that looking for garbage among them took a fifth of the time.
        gc.disable()
        try:
            document = HTML(string=html, url_fetcher=fetcher).render(
                stylesheets=[stylesheet], font_config=fonts
            )
            pdf = Pdf(document.write_pdf())
        finally:
            gc.enable()
    pdf.seal_mark = _place_of("seal-mark", document)
    return pdf


def _place_of(anchor: str, document: Document) -> Place | None:
    for number, page in enumerate(document.pages):
        if anchor in page.anchors:
            left, top, right, bottom = page.anchors[anchor]
            edges = left, page.height - bottom, right, page.height - top
            left, bottom, right, top = (edge * _POINTS_PER_PIXEL for edge in edges)
            return Place(number, (left, bottom, right, top))
    return None


@cache
def _resources() -> tuple[FontConfiguration, CSS, URLFetcher]:
    fonts, fetcher = FontConfiguration(), OwnFontsOnly()
    faces = "".join(
        f'@font-face {{ font-family: "{family}"; src: url("{path.as_uri()}") }}'
        for family, path in families().items()
    )
    names = ", ".join(f'"{family}"' for family in families())
    faces += f"html {{ font-family: {names} }}"
    rules = (settings.ASSETS_DIR / "static/css/print.css").read_text(encoding="utf-8")
    return fonts, CSS(string=faces + rules, font_config=fonts, url_fetcher=fetcher), fetcher
