"""What the routes give."""

from datetime import date, datetime
from typing import Any, Literal

from django.urls import reverse
from ninja import Field, Schema
from pydantic import BaseModel

from events import models
from events.compliance import duty
from events.models import DutyKind, State


class Error(BaseModel):
    item: str = Field(description="Such as readings[17].unit. Empty for the whole request")
    cause: str


class Errors(BaseModel):
    errors: list[Error]


def or_errors(success: Any, *statuses: int) -> dict[int, Any]:
    """A route's responses: its own, and the refusals that any route may give."""
    return {200: success} | dict.fromkeys(sorted({401, 404, 422, 429, 503, *statuses}), Errors)


class Figures(BaseModel, extra="allow"):
    """A command's JSON. A figure that the command gains is passed on."""


class SpeciesMass(Figures):
    name: str
    kg: float


class FlareOnDay(Figures):
    flow_nm3: float
    hours: float | None
    analysed_percent: float | None
    molar_mass: float | None
    net_heating_value: float | None
    voc_inlet_kg: float | None
    sox_kg: float | None
    nox_kg: float | None
    voc_kg: float | None
    species: list[SpeciesMass] | None
    warnings: list[str]
    notes: list[str]


class Day(Figures):
    flow_nm3: float | None = Field(description="Null with no readings: not known to be calm")
    breakdown_nm3: float | None
    threshold_nm3: int
    over_threshold: bool | None
    breakdown_unconfirmed: bool | None
    over_threshold_with_breakdown: bool | None
    crossed_at: str | None = Field(description="The end of that interval, such as 10:00")
    missing_intervals: int | None
    flares: dict[str, FlareOnDay] = Field(description="Those that need a report, by id")
    warnings: list[str]


class FlareInYear(Figures):
    hours: float
    days: int


class MeteredDay(Figures):
    flow_nm3: float
    over_threshold: bool


class Ledger(Figures):
    plant_days: int
    flares: dict[str, FlareInYear]
    metered_days: dict[str, MeteredDay]


class Version(Schema):
    number: int
    state: State
    voids: bool
    reason: str = Field(description="For a correction, or for voiding")
    source_name: str
    cause: str
    flow_nm3: float | None
    sox_kg: float | None
    nox_kg: float | None
    voc_kg: float | None
    filed_on: date | None
    filing_number: str
    documents: dict[str, str] = Field(description="The paths of its signed pdf and xlsx")

    @staticmethod
    def resolve_documents(version: models.Version) -> dict[str, str]:
        where = [version.report.plant.control_no, version.report.serial]
        return {
            each.kind: reverse(
                "api:document", args=[*where, each.kind], query={"version": version.number}
            )
            for each in version.documents.all()
        }


class Report(Schema):
    number: str
    serial: int
    day: date
    flares: list[str]
    state: State = Field(description="Of its latest version, which may be a correction in hand")
    counted: Version | None = Field(description="What totals count. Null if void or cancelled")
    versions: list[Version]

    @staticmethod
    def resolve_flares(report: models.Report) -> list[str]:
        return [flare.code for flare in report.flares.all()]

    @staticmethod
    def resolve_state(report: models.Report) -> str:
        return next(each.state for each in report.versions.all() if each.pk == report.latest_id)

    @staticmethod
    def resolve_counted(report: models.Report) -> models.Version | None:
        return next((each for each in report.versions.all() if each.pk == report.counted_id), None)


class Duty(Schema):
    kind: DutyKind
    label: str
    day: date
    due: datetime
    done_at: datetime | None
    state: Literal["open", "late", "unrecorded", "done", "done-late", "missed"]
    flares: str = Field(description="Those that it is still open for, if it is done for others")
    url: str = Field(description="The path of its page, for a person")

    @staticmethod
    def resolve_label(owed: duty.Duty) -> str:
        return str(DutyKind(owed.kind).label)


class Receipt(BaseModel):
    added: int
    changed: int
    unchanged: int
    held: int = Field(description="They wait for a person, since a submitted report rests on them")
    notes: list[str]
