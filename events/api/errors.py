"""Every refusal has one shape: {"errors": [{"item": where, "cause": why}]}."""

from collections.abc import Callable, Iterator

import pydantic
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.utils.translation import gettext as _
from ninja import NinjaAPI
from ninja.errors import ValidationError

from events.documents.wording import say
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt
from events.tables.problems import MOST_SHOWN, Problems


class Refusal(Exception):
    def __init__(self, status: int, item: str, cause: str, **headers: str) -> None:
        self.status, self.item, self.cause = status, item, cause
        self.headers = {name.replace("_", "-"): value for name, value in headers.items()}


def _response(status: int, errors: list[tuple[str, str]]) -> JsonResponse:
    body = {"errors": [{"item": item, "cause": cause} for item, cause in errors[:MOST_SHOWN]]}
    return JsonResponse(body, status=status, json_dumps_params={"ensure_ascii": False})


def _causes(message: Message) -> Iterator[tuple[str, str]]:
    values = message.values
    if isinstance(message, Problems):
        for each in message.found:
            yield from _causes(each)
    elif values.keys() == {"place", "cause"} and isinstance(cause := values["cause"], Message):
        place = values["place"]
        yield say(place) if isinstance(place, Message) else str(place), say(cause)
    else:
        yield "", say(message)


def _path(steps: tuple[int | str, ...]) -> str:
    """
    >>> _path(("readings", 17, "unit"))
    'readings[17].unit'
    """
    parts = (f"[{step}]" if isinstance(step, int) else f".{excerpt(step)}" for step in steps)
    return "".join(parts).removeprefix(".")


def _answer(request: HttpRequest, error: object) -> HttpResponse:
    match error:
        case Refusal():
            response = _response(error.status, [(error.item, error.cause)])
            for name, value in error.headers.items():
                response[name] = value
            return response
        case BadInput():
            return _response(422, list(_causes(error)))
        case pydantic.ValidationError():
            return _response(422, [(_path(each["loc"]), each["msg"]) for each in error.errors()])
        case ValidationError():
            return _response(422, [(each["loc"][-1], each["msg"]) for each in error.errors])
    return _response(400, [("", excerpt(str(error)))])


def handle_errors(api: NinjaAPI) -> None:
    for kind in (
        *(Refusal, BadInput, pydantic.ValidationError, ValidationError),
        *(MultiPartParserError, SuspiciousOperation),
    ):
        api.add_exception_handler(kind, _answer)


def always_json(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware, for what is refused before or after a route: a program cannot read a page."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.status_code < 400 or not request.path_info.startswith("/api/"):
            return response
        if not isinstance(response, JsonResponse):
            response.content = _response(response.status_code, [("", _cause(response))]).content
            response["Content-Type"] = "application/json"
            response["Content-Length"] = len(response.content)
        return response

    return middleware


def _cause(response: HttpResponse) -> str:
    if response.status_code < 500 and response["Content-Type"].startswith("text/plain"):
        return response.text
    causes = {
        404: _("There is no such route. /api/v1/openapi.json lists them."),
        405: _("This route takes only %(methods)s.") % {"methods": response.get("Allow")},
        503: _("The database is busy or away, or the disk is full. Send it again later."),
    }
    return causes.get(response.status_code, response.reason_phrase)
