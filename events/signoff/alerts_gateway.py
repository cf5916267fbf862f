"""All that knows Apprise. It loads on first use, which takes over a second.

A URL is a secret, and Apprise and urllib3 repeat it in logs and exceptions. So none of their
words leave this module: only a kind of fault, and an HTTP status.
"""

import inspect
import logging
import re
from typing import Any, NamedTuple

from apprise import Apprise, AppriseAsset, NotifyBase, NotifyFormat
from apprise.plugins import N_MGR, url_to_dict
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from events.models import AlertFault

for _name in ("apprise", "urllib3"):
    logging.getLogger(_name).propagate = False
    logging.getLogger(_name).addHandler(logging.NullHandler())
logging.getLogger("apprise").setLevel(logging.DEBUG)  # Where it says why a connection failed

ANSWER_SECONDS = 20.0
FILE_OPTIONS = ("template", "keyfile", "subfile")
PASSING_STATUSES = (408, 425, 429)
# In the caller's thread: Apprise's pool is shared by all addresses, and closes as a process ends.
# No redirects, because one to a sign-in page would count as delivered.
ASSET = AppriseAsset(
    app_id="flarereport",
    app_desc="flarereport",
    image_url_mask="",
    image_url_logo="",
    async_mode=False,
    service_timeout=0,
    http_redirects=False,
)


class Failure(NamedTuple):
    fault: AlertFault
    detail: str = ""


def service_of(url: str) -> str:
    """The service's name, or a ValidationError. Nothing is sent."""
    return str(_open(url).service_name)


def deliver(url: str, text: str) -> Failure | None:
    try:
        service = _open(url)
        service.socket_read_timeout = ANSWER_SECONDS
        # Declared as text, which Apprise escapes for a service that reads Markdown or HTML.
        result = Apprise(service, asset=ASSET).notify(
            text, body_format=NotifyFormat.TEXT, log_level=logging.DEBUG
        )
        return None if result else _explain([entry.message for entry in result.logs()])
    except Exception as error:
        return Failure(AlertFault.UNREACHABLE, type(error).__name__)


def _explain(log: list[str]) -> Failure:
    """Apprise returns no status, but its services word their failures alike."""
    for line in log:
        if line.startswith("Failed") and (found := re.search(r"error=(\d{3})\b", line)):
            is_passing = int(found[1]) >= 500 or int(found[1]) in PASSING_STATUSES
            fault = AlertFault.UNREACHABLE if is_passing else AlertFault.REFUSED
            return Failure(fault, f"HTTP {found[1]}")
        if "CERTIFICATE_VERIFY_FAILED" in line:
            return Failure(AlertFault.CERTIFICATE)
        if "Read timed out" in line:
            return Failure(AlertFault.UNCONFIRMED)
    return Failure(AlertFault.UNREACHABLE)


def _open(url: str) -> NotifyBase:
    if len(url.split()) != 1:
        raise ValidationError(_("Give one URL, with no spaces."))
    scheme = url.partition("://")[0].lower()
    if scheme in N_MGR:
        _refuse_local(scheme)
    parts = _quietly(url_to_dict, url)
    if not parts and scheme in ("http", "https"):
        raise ValidationError(
            _("For a webhook, write jsons:// in place of https://, or json:// in place of http://.")
        )
    if not parts and scheme not in N_MGR:
        raise ValidationError(
            _("The URL must start with a service that Apprise knows, such as line:// or jsons://.")
        )
    if parts:
        _refuse_local(parts["schema"])
        if any(parts.get(option) for option in FILE_OPTIONS):
            raise ValidationError(_("A URL may not name a template or a key file."))
    service: NotifyBase | None = _quietly(Apprise.instantiate, parts, ASSET) if parts else None
    if service is None or len(service) == 0:
        raise ValidationError(
            _("A part of the URL is missing or malformed: the host, the token or the recipient.")
        )
    if len(service) > 1:  # One recipient's failure would repeat the alert to the rest.
        raise ValidationError(_("Give each recipient an address of its own."))
    return service


def _refuse_local(scheme: str) -> None:
    """By what a service uses and not by a list of names, which Apprise's next release outdates."""
    if not hasattr(inspect.getmodule(N_MGR[scheme]), "requests"):
        raise ValidationError(
            _("Only web services can be used: not e-mail, nor the server's own desktop or log.")
        )


def _quietly(parse: Any, *arguments: object) -> Any:
    try:
        return parse(*arguments)
    except Exception:
        return None
