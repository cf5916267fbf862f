"""Show long work as it goes, by streaming one page: bars first, then the outcome."""

import logging
from collections import deque
from collections.abc import Generator, Iterator

from django.http import StreamingHttpResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import format_html

from events.views.failures import outage, second_try
from plants.access import UserRequest
from plants.models import acting_as

logger = logging.getLogger(__name__)

Work = Generator[float, None, str]
"""Yields the fraction that is done, and returns the outcome as HTML."""

MARK = "<!-- progress -->"


def progress_page(request: UserRequest, title: str, work: Work) -> StreamingHttpResponse:
    head, tail = render_to_string("events/progress.html", {"title": title}, request).split(MARK)
    language = translation.get_language()

    def stream() -> Iterator[str]:
        # The middleware has returned by the time this runs.
        with translation.override(language), acting_as(request.user):
            try:
                yield head
                while True:
                    yield format_html('<progress value="{}"></progress>', f"{next(work):.3f}")
            except StopIteration as finished:
                outcome = finished.value
            except GeneratorExit:
                # The person confirmed the work, so closing the page does not leave it half done.
                deque(work, maxlen=0)
                raise
            except Exception as error:
                logger.exception("%s failed", request.path)
                context = {"cause": outage(error), **second_try(request)}
                outcome = render_to_string("events/progress_failed.html", context)
        yield f'<div class="outcome">{outcome}</div>{tail}'

    # nginx would hold the page back until it ends.
    return StreamingHttpResponse(stream(), headers={"X-Accel-Buffering": "no"})
