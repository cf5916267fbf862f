"""Fill the sheet from a version's workings."""

from dataclasses import replace
from decimal import Decimal

from django.utils import translation

from events.documents.snapshot import Attachment, Finding, PlanLine, Row, Sheet
from events.figures import checks
from events.figures.conditions import conditions
from events.figures.trail import trail
from events.figures.workings import Workings
from events.models import Version
from events.models.signing import sha256
from plants.models import Use


def current(work: Workings) -> tuple[Sheet, list[Finding]]:
    """A version's sheet, frozen if it has been submitted, and what would stop its submission."""
    version = work.version
    if version.snapshot:
        return version.snapshot.sheet, []
    if version.voids:
        voided = issued_before(version)
        assert voided
        sheet = replace(voided, version=version.number, reason=version.reason, voids=True)
        return replace(sheet, warnings=[]), []
    return fill(work)


def issued_before(version: Version) -> Sheet | None:
    """The approved sheet that this version corrects or voids."""
    if version.number == 1:
        return None
    issued = version.report.versions.filter(number__lt=version.number, documents__isnull=False)
    earlier = issued.select_related("snapshot").last()
    return earlier.snapshot.sheet if earlier and earlier.snapshot else None


def fingerprint(sheet: Sheet) -> str:
    """Changes whenever anything that prints does. Submitting other reports leaves it alone."""
    return sha256(replace(sheet, warnings=[], unapproved={}, plant_flow_nm3=None).to_json())


def fill(work: Workings) -> tuple[Sheet, list[Finding]]:
    problems = checks.check(work)
    errors = [p.as_finding() for p in problems if isinstance(p, checks.Error)]
    warnings = [p.as_finding() for p in problems if isinstance(p, checks.Caution)]
    # The official form is in Chinese, whatever the reader's language.
    with translation.override("zh-hant"):
        return _sheet(work, warnings), errors


def _sheet(work: Workings, warnings: list[Finding]) -> Sheet:
    version, plant, masses = work.version, work.plant, work.masses
    species_kg = masses.species_kg if masses else [None] * len(work.components)
    return Sheet(
        number=work.report.number,
        version=version.number,
        reason=version.reason,
        voids=False,
        company=plant.company,
        plant=plant.name,
        site_name=plant.premises,
        control_no=plant.control_no,
        responsible_name=plant.responsible_name,
        responsible_phone=plant.responsible_phone,
        filler_name=version.filler_name,
        filler_phone=version.filler_phone,
        flares=[flare.code for flare in work.stack.flares],
        consent=work.stack.group.consent if work.stack.group else "",
        day=work.day,
        periods=work.periods,
        sampled_minute=version.sampled_minute,
        sampled_day=work.other_sampled_day,
        continuous_monitor=version.continuous_monitor,
        totals=work.totals,
        unapproved=work.ledger.unapproved_through(work.report.serial, work.day),
        source_name=version.source_name,
        source_location=version.source_location,
        plan=str(work.plan or ""),
        usage_items=[PlanLine(number=i.number, text=i.text) for i in work.usage_items],
        outside_plan=version.outside_plan,
        use=version.get_use_display(),
        cause=version.cause,
        routine_source=version.routine_source if version.use == Use.ROUTINE else "",
        rows=[
            Row(
                species=row.species.key,
                label=row.species.label,
                unit=row.unit,
                concentration=row.text,
                kg=kg,
                unrounded=row.unrounded,
            )
            for row, kg in zip(work.components, species_kg, strict=True)
        ],
        voc_inlet_kg=masses.voc_inlet_kg if masses else None,
        net_heating_value=work.net_heating_value,
        flow_nm3=work.flow_nm3,
        flow_note=version.flow_note,
        molar_mass=work.molar_mass,
        sox_kg=work.sox_kg,
        nox_kg=work.nox_kg,
        voc_kg=work.voc_kg,
        voc_method="" if version.other_voc_kg is None else version.other_voc_reason,
        follows_measures=version.follows_measures,
        reduction_items=[PlanLine(number=i.number, text=i.text) for i in work.reduction_items],
        unplanned_measure=version.unplanned_measure,
        improvement=version.improvement,
        remarks=version.remarks,
        prevention=version.prevention,
        total_sulfur_ppm=version.total_sulfur_ppm,
        routine_controlled=version.routine_controlled,
        meter=version.meter,
        flow_reading=version.flow_reading,
        meter_molar_mass=version.meter_molar_mass,
        measured_heating_value=version.measured_heating_value,
        measured_molar_mass=version.measured_molar_mass,
        steam_kg=version.steam_kg,
        evidence=[
            Attachment(name=file.name, size=file.size, sha256=file.blob_id)
            for file in version.evidence.all()
        ],
        trail=trail(work),
        conditions=[each.as_condition() for each in conditions(work)],
        warnings=warnings,
        extract=work.extract,
        monitored=list(work.monitored),
        analysis_note=version.analysis_note if work.is_monitor_used else "",
        idle_flows=_idle_flows(work),
        plant_flow_nm3=work.plant_flow_nm3,
        threshold_nm3=work.threshold_nm3,
    )


def _idle_flows(work: Workings) -> dict[str, Decimal]:
    """Every cubic metre counts, so gas at a flare that needs no report is named in the others."""
    idle = work.metered_day.idle if work.metered_day else []
    own = set(work.stack.flares)
    return {
        str(each): each.flow_nm3
        for each in idle
        if len(each.unreported) == len(each.flares) and own.isdisjoint(each.flares)
    }
