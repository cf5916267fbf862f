"""An audit entry in the reader's words."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.figures.differences import Difference
from events.models import catalogue
from events.rules import printing
from events.rules.species import BUILT_IN
from plants.models import AuditEntry, Role

Action = AuditEntry.Action

REPORT, EVIDENCE, ROLE = "events.version", "events.evidence", "plants.membership"
DUTY, NON_EVENT = "events.dutyrecord", "events.nonevent"
SENTENCES = {
    Action.CREATE: _("%(who)s added the %(kind)s “%(record)s”."),
    Action.CHANGE: _("%(who)s changed the %(kind)s “%(record)s”."),
    Action.DELETE: _("%(who)s deleted the %(kind)s “%(record)s”."),
    Action.IMPORT: _("%(who)s imported a file at %(record)s."),
    Action.SUBMIT: _("%(who)s submitted %(record)s."),
    Action.SIGN: _("%(who)s signed %(record)s as %(line)s."),
    Action.APPROVE: _("%(who)s signed %(record)s as %(line)s, which approved it."),
    Action.RETURN: _("%(who)s returned %(record)s."),
    Action.WITHDRAW: _("%(who)s withdrew %(record)s."),
    Action.CANCEL: _("%(who)s cancelled %(record)s."),
    Action.FILE: _("%(who)s recorded the filing of %(record)s."),
}
PARTICULAR_SENTENCES: dict[tuple[str, str], Any] = {
    (REPORT, Action.CREATE): _("%(who)s started %(record)s."),
    (REPORT, Action.CHANGE): _("%(who)s changed %(record)s."),
    (REPORT, Action.IMPORT): _("%(who)s took the analysis of %(record)s from a lab result."),
    (EVIDENCE, Action.CREATE): _("%(who)s attached “%(record)s”."),
    (EVIDENCE, Action.DELETE): _("%(who)s removed the attachment “%(record)s”."),
    (ROLE, Action.CREATE): _("%(who)s granted the role “%(record)s”."),
    (ROLE, Action.DELETE): _("%(who)s removed the role “%(record)s”."),
    ("plants.invitation", Action.CREATE): _("%(who)s made a password link for %(record)s."),
    (DUTY, Action.CREATE): _("%(who)s recorded “%(record)s” as done."),
    (DUTY, Action.CHANGE): _("%(who)s put right the record of “%(record)s”."),
    (DUTY, Action.DELETE): _("%(who)s removed the record of “%(record)s”."),
    (NON_EVENT, Action.CREATE): _("%(who)s marked %(record)s as not an event."),
    (NON_EVENT, Action.DELETE): _("%(who)s took back that %(record)s was not an event."),
}
# Logged with a report, though they are no fields of its version.
OF_THE_REPORT: dict[str, Any] = {
    "day": models.DateField(_("8. Date")),
    "one_time_codes": models.BooleanField(_("One-time codes")),
    "reset_link": models.TextField(_("Used a reset link e-mailed to")),
    "codes_left": models.IntegerField(_("Recovery codes left")),
    "recovered": models.IntegerField(_("Recovery codes left")),
    "stack": models.TextField(_("7. Flare")),
}
IN_THE_SENTENCE = ("line", "deputy_for", "password", "voids")
BLANK = "—"
_HASH = re.compile(r"\n(SHA-256 [0-9a-f]{64}.*)")


@dataclass(frozen=True)
class Account:
    sentence: str
    changes: list[Difference]
    note: str

    @property
    def remark(self) -> str:
        """The note without its files' hashes, which only an auditor opens."""
        return _HASH.sub("", self.note)

    @property
    def hashes(self) -> list[str]:
        rows = [
            f"SHA-256 {c.old if c.new == BLANK else c.new}" for c in self.changes if _is_hash(c)
        ]
        return [*_HASH.findall(self.note), *rows]

    @property
    def fields(self) -> list[Difference]:
        return [change for change in self.changes if not _is_hash(change)]

    @property
    def is_long(self) -> bool:
        return len(self.fields) > 4 or any(len(c.old + c.new) > 160 for c in self.fields)


def _is_hash(change: Difference) -> bool:
    return change[0] == "SHA-256"


def narrate(entry: AuditEntry) -> Account:
    changes = {name: pair for name, pair in entry.changes.items() if name not in IN_THE_SENTENCE}
    note = entry.note
    if entry.model == REPORT and entry.action == Action.CREATE and "reason" in changes:
        note = changes.pop("reason")[1]
    # Fields sort as they are declared. PostgreSQL does not keep the order of JSON keys.
    names = sorted(changes, key=lambda name: _field(entry.model, name))
    rows = [row for name in names for row in _rows(entry, name, *changes[name])]
    return Account(_sentence(entry), rows, note)


def kind_of(model: str) -> str:
    """What people call a model. The log outlives models, and fields too."""
    try:
        return str(apps.get_model(model)._meta.verbose_name)
    except LookupError:
        return model


def _sentence(entry: AuditEntry) -> str:
    new = {name: pair[1] for name, pair in entry.changes.items()}
    sentence = PARTICULAR_SENTENCES.get(
        (entry.model, entry.action), SENTENCES[Action(entry.action)]
    )
    if "password" in new:
        sentence = gettext("%(who)s changed the password of %(record)s.")
    elif "recovered" in new:
        sentence = gettext("%(who)s used a recovery code.")
    elif "codes_left" in new:
        sentence = gettext("%(who)s made new recovery codes.")
    elif entry.model == REPORT and entry.action == Action.CREATE:
        if new.get("voids"):
            sentence = gettext("%(who)s started %(record)s, a request to void the report.")
        elif new.get("reason"):
            sentence = gettext("%(who)s started %(record)s, a correction.")
    line = Role(new["line"]).label if "line" in new else ""
    if principal := new.get("deputy_for"):
        line = gettext("%(line)s (deputy for %(name)s)") % {"line": line, "name": principal}
    who = entry.actor_name or gettext("The system")
    return sentence % {
        "who": who,
        "kind": kind_of(entry.model),
        "record": entry.label,
        "line": line,
    }


def _rows(entry: AuditEntry, name: str, old: Any, new: Any) -> list[Difference]:
    if entry.model == REPORT and name == "composition":
        return _analysis(entry, old or [], new or [])
    field = _field(entry.model, name)
    return [Difference(str(capfirst(field.verbose_name)), _shown(field, old), _shown(field, new))]


def _field(model: str, name: str) -> Any:
    with suppress(LookupError, FieldDoesNotExist):
        return apps.get_model(model)._meta.get_field(name)
    return OF_THE_REPORT.get(name) or models.TextField(name)


def _shown(field: Any, value: Any) -> str:
    if value in (None, "", []):
        return BLANK
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if field.name == "periods":
        return printing.periods(value)
    if field.name == "sampled_minute":
        return printing.clock(value)
    if isinstance(value, dict):
        return "; ".join(f"{name}: {each}" for name, each in sorted(value.items())) or BLANK
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if isinstance(field, models.DateTimeField):
        return printing.form_datetime(timezone.localtime(datetime.fromisoformat(value)))
    if isinstance(field, models.DateField):
        return printing.form_date(date.fromisoformat(value))
    if isinstance(field, models.DecimalField):
        return printing.exact(Decimal(value))
    return str(dict(field.flatchoices).get(value, value))


def _analysis(
    entry: AuditEntry, old: list[dict[str, str]], new: list[dict[str, str]]
) -> list[Difference]:
    before, after = (
        {row["species"]: f"{row['text']} {row['unit']}" for row in rows if row["text"]}
        for rows in (old, new)
    )
    return [
        Difference(_species(entry, key), before.get(key, BLANK), after.get(key, BLANK))
        for key in after | before
        if before.get(key) != after.get(key)
    ]


def _species(entry: AuditEntry, key: str) -> str:
    species = BUILT_IN.get(key) or (entry.plant and catalogue(entry.plant).get(key))
    return species.label if species else key
