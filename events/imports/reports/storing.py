"""Store one filled report, unless its flare's day is on record already."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db.models import QuerySet

from events.drafts import drafting
from events.imports.history import store_past_event
from events.imports.reports import values
from events.imports.reports.filled import Filled
from events.models import Inputs, PastEvent, Report, Version
from events.rules.hours import DAY_MINUTES
from events.rules.messages import Message
from events.tables.problems import located, locating
from plants import clock
from plants.models import User

_PLACES = Decimal("0.000001")  # As many as the database keeps
_FIGURES = {"sox_kg": "23", "nox_kg": "24", "voc_kg": "25"}


class Result(NamedTuple):
    message: Message
    is_added: bool = False


def as_draft(filled: Filled, user: User | None) -> Result:
    version = _validated(filled)
    if report := _report_of(filled):
        is_same = (
            report.latest
            and report.latest.typed_values() == version.typed_values()
            and set(report.flares.all()) == set(filled.stack.flares)
        )
        if is_same:
            return Result(Message("Already here as %(number)s.", number=report.number))
        return Result(
            Message("Not imported: %(number)s differs, and is kept.", number=report.number)
        )
    if _past_events_of(filled):
        return Result(Message("Not imported: this day is on record as a past event."))
    with locating(filled.place):
        drafting.open_report(filled.plant, filled.stack, filled.day, version)
    if user:
        version.authors.add(user)
    return Result(Message("A new draft."), is_added=True)


def as_past_event(filled: Filled) -> Result:
    """An event for each period. The day's figures go with the first."""
    box = filled.form.boxes
    if not filled.inputs["periods"]:
        raise box["9"].error(Message("A past event needs its start and its end."))
    spans = [[clock.moment(filled.day, m) for m in period] for period in filled.inputs["periods"]]
    figures = {name: _kept(box[number].parsed(values.figure)) for name, number in _FIGURES.items()}
    figures["flow_nm3"] = _kept(box["21"].parsed(values.flow))
    if report := _report_of(filled):
        return Result(
            Message("Not imported: this day has report %(number)s.", number=report.number)
        )
    if stored := list(_past_events_of(filled).order_by("start", "flare__code")):
        is_same = {(event.flare_id, event.start, event.end) for event in stored} == {
            (flare.pk, *span) for flare in filled.stack.flares for span in spans
        } and all(getattr(stored[0], name) == value for name, value in figures.items())
        if is_same:
            return Result(Message("Already here as a past event."))
        return Result(Message("Not imported: a different past event on this day is kept."))
    with locating(filled.place):
        for start, end in spans:
            store_past_event(filled.stack.flares, start, end, **figures)
            # A flow of 0 counts no hours, so it must hold for every period.
            figures = {name: None if value else value for name, value in figures.items()}
    return Result(Message("A new past event."), is_added=True)


def _kept(value: Any) -> Any:
    """A formula's result has more places than anyone typed."""
    return value.quantize(_PLACES) if isinstance(value, Decimal) else value


def _validated(filled: Filled) -> Version:
    version = Version(**{name: _kept(value) for name, value in filled.inputs.items()})
    for field in Inputs._meta.fields:
        value = getattr(version, field.name)
        try:
            if value is not None:
                field.clean(value, version)
            # A TextField leaves its limit to the form.
            if field.max_length:
                MaxLengthValidator(field.max_length)(value)
        except ValidationError as error:
            number = str(field.verbose_name).replace("、", ".").partition(".")[0]
            box = filled.form.boxes.get(number)
            cause = Message(
                "%(place)s: %(cause)s", place=field.verbose_name, cause=" ".join(error.messages)
            )
            raise located(box.place if box else filled.place, cause) from error
    return version


def _report_of(filled: Filled) -> Report | None:
    claim = filled.stack.claims(filled.day).select_related("report__latest").first()
    return claim.report if claim else None


def _past_events_of(filled: Filled) -> QuerySet[PastEvent]:
    return PastEvent.objects.filter(
        flare__in=filled.stack.flares,
        start__lt=clock.moment(filled.day, DAY_MINUTES),
        end__gt=clock.moment(filled.day),
    )
