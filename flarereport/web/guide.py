"""The user guide, served from docs/ in the reader's language."""

import re
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.utils.translation import get_language
from markdown import Markdown
from markdown.extensions.toc import slugify_unicode

from flarereport.config.paths import ASSETS_DIR

FILES = {"en": "guide.md", "zh-hant": "guide.zh-TW.md"}
# An anchor of both guides: the routes whose pages it explains.
PARTS = {
    "signing-in": "login password invitation reset-password choose-password one-time-codes "
    "sign-again resume",
    "finding-your-way": "home notices all-plants reports",
    "first-run": "setup setup-claim setup-plant setup-flares setup-people setup-plan "
    "setup-invitations",
    "past-events": "past-events past-event",
    "from-files": "imports import import-preview sources source readings day set-idle fill-many "
    "submit-many",
    "bad-readings-and-breakdowns": "mark breakdowns meter-readings",
    "by-hand": "start edit submit",
    "filing": "filing cover-letter record-filing file-day",
    "putting-things-right": "withdraw cancel correct void non-event changed-totals resubmit-many",
    "duties": "duties duty afterwards planned add-planned change-planned routines routine "
    "choose-routines improvement improvement-plan earlier-plan other-flaring",
    "signers": "report version sign sign-many return deputies role-request",
    "control-room": "flaring-now flaring-stopped",
    "with-live-data": "wall set-up-wall waiting-data replaced-readings",
    "the-year": "plant upkeep",
    "auditor": "log intervals verify verify-paper",
    "administrator": "admin invite unsent-mail",
}
_ANCHORS = {route: anchor for anchor, routes in PARTS.items() for route in routes.split()}


def part_for(request: HttpRequest) -> str:
    match = request.resolver_match
    return _ANCHORS.get(match.namespace or match.url_name or "", "") if match else ""


def guide(request: HttpRequest) -> HttpResponse:
    return render(request, "guide.html", _rendered(get_language()))


@cache
def _rendered(language: str) -> dict[str, Any]:
    text = (ASSETS_DIR / "docs" / FILES[language]).read_text(encoding="utf-8")
    # The top bar changes the language. The other docs are not served, so their files are named.
    text = re.sub(r"^\[.+\]\(guide[\w.-]+\)$", "", text, flags=re.MULTILINE)
    text = re.sub(r"\[([^\]]+)\]\(([\w./-]+\.md)[^)]*\)", r"\1 (`docs/\2`)", text)
    # A browser would show a line break within Chinese as a space.
    text = re.sub(r"(?<=[，。；：、」）])\n *(?=[^\x00-\x7f])", "", text)
    toc = {"toc": {"slugify": slugify_unicode, "toc_depth": "2-3"}}
    markdown: Any = Markdown(extensions=["tables", "toc"], extension_configs=toc)
    html = markdown.convert(text).replace('src="images/', f'src="{static("guide/")}')
    return {"text": html, "contents": markdown.toc}
