"""Who may call: a token, for its own plant, within its rate. A session counts for nothing."""

from django.http import HttpRequest
from django.utils.translation import gettext as _
from ninja.security import HttpBearer

from events.api.errors import Refusal
from events.models import Token
from plants import clock
from plants.models.sites import canonical_id

REQUESTS_A_MINUTE = 600


class TokenRequest(HttpRequest):
    auth: Token


class PlantToken(HttpBearer):
    """It guards every route, before anything that was sent is looked at."""

    def __call__(self, request: HttpRequest) -> Token:
        token: Token | None = super().__call__(request)
        if not token:
            cause = _("Send a token that is not revoked, as “Authorization: Bearer TOKEN”.")
            raise Refusal(401, "Authorization", cause, WWW_Authenticate="Bearer")
        now = clock.now()
        if token.count_request(now) > REQUESTS_A_MINUTE:
            cause = _("A token may make %(limit)s requests a minute.")
            wait = str(60 - now.second)
            raise Refusal(429, "", cause % {"limit": REQUESTS_A_MINUTE}, Retry_After=wait)
        assert request.resolver_match
        if canonical_id(request.resolver_match.kwargs["control_no"]) != token.plant.control_no:
            raise Refusal(404, "control_no", _("This token has no such plant."))
        if request.method == "POST" and not token.can_write:
            raise Refusal(403, "Authorization", _("This token can only read."))
        return token

    def authenticate(self, request: HttpRequest, token: str) -> Token | None:
        return Token.opened_by(token.strip())
