"""Django's error handlers. It logs the traceback once they return.

They render without the request, because the context processors and the top bar need the database.
"""

import sys

from django.conf import settings
from django.core.exceptions import TooManyFilesSent
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from events.views.failures import outage, second_try


def server_error(request: HttpRequest) -> HttpResponse:
    if cause := outage(sys.exception()):
        return _unavailable(request, cause)
    return HttpResponse(render_to_string("500.html", second_try(request)), status=500)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    # Django reports a session that could not be saved as a bad request.
    if cause := outage(exception):
        return _unavailable(request, cause)
    is_crowded = isinstance(exception, TooManyFilesSent)
    context = {"most_files": settings.DATA_UPLOAD_MAX_NUMBER_FILES} if is_crowded else {}
    return HttpResponse(render_to_string("400.html", context), status=400)


def _unavailable(request: HttpRequest, cause: str) -> HttpResponse:
    page = render_to_string("503.html", {"cause": cause, **second_try(request)})
    return HttpResponse(page, status=503, headers={"Retry-After": "60"})
