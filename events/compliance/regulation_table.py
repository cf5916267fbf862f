"""The regulation's figures and deadlines, worded for a table."""

from django.utils.translation import gettext_lazy as _

from events.models import DutyKind
from events.rules import regulation
from events.rules.messages import Message
from events.rules.regulation import Deadline

LIMITS = [
    *(
        (_("An event day: flow of all flares above (Nm³)"), limit)
        for limit in regulation.EVENT_THRESHOLDS_NM3
    ),
    (_("Improvement plan: event days in a year"), regulation.TRIGGER_DAYS),
    (_("Improvement plan: VOCs in a year (kg)"), regulation.TRIGGER_VOC_KG),
    (
        _("Improvement plan, refineries only: last year's SO₂ (kg per million barrels)"),
        regulation.TRIGGER_SO2_KG_PER_MILLION_BARRELS,
    ),
]
DEADLINES = [
    (DutyKind.NOTIFY.label, regulation.NOTIFY),
    (_("Take a sample, where there is no composition monitor"), regulation.SAMPLE),
    (_("Take a sample at every event, once a plan is triggered"), regulation.SAMPLE_AFTER_TRIGGER),
    (DutyKind.HOTLINE.label, regulation.HOTLINE),
    (DutyKind.PLANNED_HOTLINE.label, regulation.HOTLINE_PLANNED),
    (DutyKind.PUBLISH.label, regulation.PUBLISH),
    (DutyKind.FILE.label, regulation.FILE),
    (_("File the report while a plan is pending"), regulation.FILE_WHILE_PLAN_PENDING),
    (DutyKind.FILE_PLAN.label, regulation.FILE_IMPROVEMENT_PLAN),
    (DutyKind.FOLD_PLAN.label, regulation.FOLD_IMPROVEMENT_PLAN),
    (DutyKind.QUARTERLY_RETURN.label, regulation.QUARTERLY_RETURN),
    (_("Test the gas again, where there is no composition monitor"), regulation.GAS_TEST),
    (_("Calibrate the pilot gas, water seal and steam meters again"), regulation.CALIBRATION),
    (DutyKind.PUBLISH_PLAN.label, regulation.PUBLISH_USAGE_PLAN),
]


def time_allowed(deadline: Deadline) -> Message:
    if deadline == regulation.QUARTERLY_RETURN:
        return Message("By the end of the next month")
    if deadline.months:
        return Message("Within %(n)s months", n=deadline.months)
    if deadline.days:
        return Message("Within %(n)s days", n=deadline.days)
    if deadline.span.days < 0:
        return Message("%(n)s days ahead", n=-deadline.span.days)
    return Message("Within %(n)s minutes", n=deadline.span.seconds // 60)
