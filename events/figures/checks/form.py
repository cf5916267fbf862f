"""Checks on what the form asks for."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from events.documents.fonts import unprintable
from events.figures.checks.problems import Caution, Error, Problem
from events.figures.sampling import is_while_burning
from events.figures.workings import Workings
from events.models import MeterKind, Report
from events.monitoring.stacks import Stack
from events.rules import composition, printing
from events.rules.emissions import MEASURED_TOLERANCE_PERCENT, gap_percent
from events.rules.messages import BadInput, Message
from plants import clock
from plants.models import Plant, Use


def check(work: Workings) -> Iterator[Problem]:
    for section in (impossibilities, _basics, _plan, _analysis, _flow, _measures, _glyphs):
        yield from section(work)


def clash(stack: Stack, day: date, own: Report | None = None) -> Message | None:
    """A flare has at most one report a day."""
    claims = stack.claims(day).exclude(report=own)
    if claim := claims.select_related("flare", "report__plant").first():
        return Message(
            "%(flare)s already has a report for %(day)s: %(number)s. Add the period to that one.",
            flare=claim.flare,
            day=printing.form_date(day),
            number=claim.report,
        )
    return None


def before_consent(stack: Stack, day: date) -> Message | None:
    if not (stack.group and stack.lacks_consent(day)):
        return None
    return Message(
        "The consent to one report for %(flares)s dates from %(day)s. Before it, each flare needs "
        "its own.",
        flares=stack,
        day=printing.form_date(stack.group.consented_on),
    )


def in_future(day: date, minute: int = 0) -> Message | None:
    # The end of the day is typed as 23:59, and may be typed then.
    if clock.moment(day, min(minute, 24 * 60 - 1)) <= clock.now():
        return None
    when = printing.form_date(day) + (f" {printing.clock(minute)}" if minute else "")
    return Message("%(when)s is in the future. A report covers what has happened.", when=when)


def impossibilities(work: Workings) -> Iterator[Error]:
    """What not even a draft may hold."""
    if message := clash(work.stack, work.day, work.report):
        yield Error("day", message)
    if message := in_future(work.day):
        yield Error("day", message)
        return
    periods = work.version.periods
    if periods and (message := in_future(work.day, max(end or start for start, end in periods))):
        yield Error("periods", message)
    if message := in_future(work.version.sampled_day or work.day, work.version.sampled_minute or 0):
        yield Error("sampled_minute", message)
    for (_, end), (start, _) in pairwise(work.periods):
        if start < end:
            yield Error(
                "periods", Message("Two periods overlap at %(time)s.", time=printing.clock(start))
            )


def _required(work: Workings, *names: str) -> Iterator[Error]:
    for name in names:
        if getattr(work.version, name) in (None, "", []):
            yield Error(name, Message("This must be filled in."))


def _basics(work: Workings) -> Iterator[Problem]:
    version = work.version
    if not (work.plant.responsible_name and work.plant.responsible_phone):
        yield Error(
            "", Message("Fields 3 and 4 are blank. Ask the plant's administrator to fill them in.")
        )
    if message := before_consent(work.stack, work.day):
        yield Caution("stack", message)
    yield from _required(work, "filler_name", "filler_phone", "periods")
    if len(work.periods) < len(version.periods):
        yield Error("periods", Message("A period has no end."))

    sampled = version.sampled_minute
    if sampled is None:
        if not version.continuous_monitor and version.flow_reading != 0:
            yield Error("sampled_minute", Message("Give the time, or tick “Continuous monitor”."))
    elif version.continuous_monitor:
        yield Error("sampled_minute", Message("Give a time or tick the monitor, not both."))
    elif work.periods and not is_while_burning(
        work.plant.pk, work.day, version.periods, version.sampled_day, sampled
    ):
        yield Caution(
            "sampled_minute",
            Message(
                "The sample was taken outside the flaring. If it is another day's, give its date."
            )
            if not work.other_sampled_day
            else Message(
                "The sample is of %(day)s, and no report shows this flaring going on when it was "
                "taken. Check that it is this event's.",
                day=printing.form_date(work.other_sampled_day),
            ),
        )

    serial = work.report.serial
    if work.ledger.totals(serial, work.burn, drafts_as={}) != work.totals:
        drafts = [
            f"{key:04}"
            for key, burn in work.ledger.unapproved_through(serial, work.day).items()
            if key in work.ledger.drafts and burn.day < work.day
        ]
        yield Caution(
            "",
            Message(
                "Fields 13 to 15 count earlier drafts that may still change: %(numbers)s.",
                numbers=", ".join(drafts),
            ),
        )


def _missing_items(name: str, cited: list[str], found: list[str]) -> Iterator[Error]:
    if missing := [number for number in cited if number not in found]:
        yield Error(
            name,
            Message("The plan in force on this day has no item %(n)s.", n=", ".join(missing)),
        )


def _plan(work: Workings) -> Iterator[Problem]:
    version = work.version
    yield from _required(work, "source_name", "source_location")
    found = [item.number for item in work.usage_items]
    yield from _missing_items("usage_items", version.usage_items, found)
    if version.outside_plan and version.usage_items:
        yield Error("usage_items", Message("Choose items or “Not in the plan”, not both."))
    elif version.outside_plan:
        yield Caution("usage_items", Message("The plan does not cover this use. Update the plan."))
    elif not version.usage_items:
        yield Error("usage_items", Message("Choose at least one item, or “Not in the plan”."))

    yield from _required(work, "use", "cause")
    if version.use and found and all(item.use != version.use for item in work.usage_items):
        yield Caution("use", Message("The occasion is not that of any item chosen in field 17."))
    if version.use == Use.ROUTINE and not version.routine_controlled:
        yield from _required(work, "routine_source")
    if version.use == Use.EMERGENCY and not version.evidence.exists():
        yield Error("evidence", Message("An emergency needs at least one file of evidence."))


def _analysis(work: Workings) -> Iterator[Problem]:
    version = work.version
    if not work.is_analysed:
        if version.flow_reading != 0:
            yield Error("composition", Message("Enter the concentrations."))
        return
    try:
        known = version.measured_molar_mass is not None
        if warning := composition.check_total(work.components, molar_mass_known=known):
            yield Caution("composition", warning)
    except BadInput as error:
        yield Error("composition", error)

    original = version.copied_from
    if original and original.composition == version.composition:
        yield Caution(
            "composition",
            Message(
                "The analysis is still the one copied from %(number)s. Check that it is this "
                "event's.",
                number=original.report,
            ),
        )
    for name, given, computed in (
        ("measured_heating_value", version.measured_heating_value, work.computed_heating_value),
        ("measured_molar_mass", version.measured_molar_mass, work.computed_molar_mass),
    ):
        if given is None or computed is None:
            continue
        if (gap := gap_percent(given, computed)) > MEASURED_TOLERANCE_PERCENT:
            yield Caution(
                name,
                Message(
                    "The measured %(given)s is %(gap)s%% away from the computed %(computed)s.",
                    given=printing.exact(given),
                    gap=printing.figure(gap),
                    computed=printing.figure(computed),
                ),
            )

    h2s_percent = composition.percent_of(work.components, "hydrogen-sulfide") or 0
    if version.total_sulfur_ppm is None:
        if work.plant.kind == Plant.Kind.REFINERY:
            yield Caution("total_sulfur_ppm", Message("Art. 9 asks a refinery for total sulfur."))
    elif version.total_sulfur_ppm < h2s_percent * composition.PPM_PER_PERCENT:
        yield Caution("total_sulfur_ppm", Message("Total sulfur is less than the H₂S alone."))


def _flow(work: Workings) -> Iterator[Problem]:
    version = work.version
    yield from _required(work, "flow_reading")
    if version.flow_reading == 0:
        yield Caution(
            "flow_reading",
            Message("With no flow this report adds no hours to 13, but is a day in 14 and 15."),
        )
    elif version.meter == MeterKind.VOLUME_AS_MASS:
        yield from _required(work, "meter_molar_mass")
    if version.other_voc_kg is not None:
        yield from _required(work, "other_voc_reason")
        if work.masses and version.other_voc_kg > work.masses.voc_inlet_kg:
            yield Caution("other_voc_kg", Message("More VOCs leave the flare than enter it."))


def _measures(work: Workings) -> Iterator[Problem]:
    version = work.version
    yield from _required(work, "follows_measures")
    found = [item.number for item in work.reduction_items]
    yield from _missing_items("reduction_items", version.reduction_items, found)
    if version.follows_measures and not version.reduction_items:
        yield Error("reduction_items", Message("Choose the items that were followed."))
    if version.follows_measures is False:
        yield from _required(work, "improvement")
    if version.unplanned_measure:
        yield Caution("unplanned_measure", Message("The plan lacks this measure. Update the plan."))
    yield from _required(work, "prevention")


def _glyphs(work: Workings) -> Iterator[Error]:
    """A character that no font has would print as a box on a signed document."""
    texts = work.version.typed_values()
    texts["evidence"] = "".join(file.name for file in work.version.evidence.all())
    for name, text in texts.items():
        if isinstance(text, str) and (characters := unprintable(text)):
            yield Error(
                name,
                Message(
                    "The PDF cannot print %(characters)s. Reword it, or if it is part of a name, "
                    "ask whoever runs the server to add a font that has it.",
                    characters=characters,
                ),
            )
    plant = work.plant
    kept: list[object] = [
        plant.company,
        plant.name,
        plant.premises,
        plant.responsible_name,
        plant.responsible_phone,
        work.plan or "",
    ]
    kept += [*work.usage_items, *work.reduction_items, work.stack.group or ""]
    kept += work.burn.flares
    kept += [row.species.label for row in work.components]
    if characters := unprintable("".join(map(str, kept))):
        yield Error(
            "",
            Message(
                "The PDF cannot print %(characters)s in the plant's details or plan. "
                "Ask the plant's administrator to reword it, or if it is part of a name, ask "
                "whoever runs the server to add a font that has it.",
                characters=characters,
            ),
        )
