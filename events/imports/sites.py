"""Plants and their flares, one flare a row."""

import re
from copy import copy
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.imports.blanks import blank_workbook
from events.imports.ids import parse_flare, parse_id
from events.imports.importer import Listing, Outcome, lock_in_order
from events.imports.records import RecordImporter, Wanted, assign
from events.imports.rows.moments import day_parser
from events.imports.rows.roles import STATUS, UNIT
from events.imports.site_columns import ASSISTS, COLUMNS, IDLE, KINDS, PHONE
from events.imports.site_kinds import IS_OF_KIND, Kinds
from events.imports.values import Parser, choice_parser, one_line, parse_yes, valid
from events.models import Version
from events.monitoring.changes import flag_reports
from events.rules.messages import BadInput, Message
from events.rules.parsing import excerpt, narrow, parse_number
from events.rules.printing import form_date
from events.tables.table import Row, Table
from plants import clock
from plants.models import Flare, Plant


def parse_efficiency(text: str) -> Decimal:
    """
    >>> str(parse_efficiency("98")), str(parse_efficiency("９９．５ ％"))
    ('98', '99.5')
    """
    plain = narrow(text)
    number = parse_number(plain.removesuffix("%"))
    if 0 < number <= 1 and not plain.endswith("%"):
        raise BadInput(
            "“%(value)s” could be a fraction or a percentage. Write a percentage, such as 98.",
            value=excerpt(text),
        )
    return number.normalize()


def _phone(row: Row, text: str) -> str:
    """A spreadsheet drops a number's first 0. Nine digits can be nothing else; eight can."""
    digits = narrow(text)
    if re.fullmatch(r"[2-9]\d{8}", digits, re.ASCII):
        note = Message(
            "The phone number %(value)s had lost its first 0, now put back.", value=digits
        )
        row.table.note(("phone", digits), note)
        return f"0{digits}"
    if re.fullmatch(r"[2-8]\d{7}", digits, re.ASCII):
        note = Message(
            "The phone number %(value)s lacks its first 0 or its area code. Check it.", value=digits
        )
        row.table.note(("phone", digits), note)
    return one_line(text)


class PlantsImporter(RecordImporter):
    kind = "plants"
    roles = (*COLUMNS, IS_OF_KIND, UNIT, STATUS)
    title = _("Plants and flares")
    explanation = _(
        "One flare a row, with its plant's control number. A new plant also needs its company and "
        "name, and only the installation's administrator can add one. The other columns are "
        "optional, and a blank cell leaves a record as it is."
    )
    capacities = ("administers",)

    @classmethod
    def template(cls, plant: Plant) -> bytes:
        """Filled in with what is on record."""
        units = {"tip_diameter_m": " (m)", "efficiency_percent": " (%)", IDLE: "(Nm3/hr)"}
        head = [column.names[0] + units.get(column.key, "") for column in COLUMNS]
        site = [plant.control_no, plant.company, plant.name, plant.site_name]
        site += [plant.responsible_name, plant.responsible_phone, plant.get_kind_display()]
        rows = [
            [
                *site,
                flare.code,
                flare.get_assist_display(),
                flare.tip_diameter_m,
                flare.efficiency_percent,
                "是" if flare.retired else "否",
                "是" if flare.has_monitor else "否",
                flare.idle_nm3_per_hour,
            ]
            for flare in plant.flares.all()
        ]
        return blank_workbook(cls.title, head, rows or [list(site)])

    def start(self, table: Table) -> None:
        texts = ("company", "name", "site_name", "responsible_name")
        self.plant_parsers: dict[str, Parser] = dict.fromkeys(texts, one_line)
        self.plant_parsers["kind"] = choice_parser(Plant.Kind, KINDS)
        self.flare_parsers: dict[str, Parser] = {
            "assist": choice_parser(Flare.Assist, ASSISTS),
            "efficiency_percent": parse_efficiency,
            "retired": partial(
                parse_yes, yes=("停用", "已停用", "retired"), no=("使用中", "inservice")
            ),
            "has_monitor": partial(parse_yes, yes=("有",), no=("無",)),
        }
        self.parse_since = day_parser(self.layout, "since")
        self.own = set(self.scope.plants.values_list("control_no", flat=True))
        self.plants: dict[str, Wanted] = {}
        self.flares: dict[str, dict[str, Wanted]] = {}
        self.dates: list[list[str]] = []
        self.kinds = Kinds(self.layout, self.about)

    def take(self, row: Row) -> None:
        control_no = row.parse("control_no", self._control_no)
        code = row.parse("code", lambda text: valid(Flare, "code", parse_flare(text)))
        plant = self.plants.setdefault(control_no, Wanted(row))
        flare = self.flares.setdefault(control_no, {}).setdefault(code, Wanted(row))
        plant.add(row, self.values(row, Plant, self.plant_parsers | {PHONE: partial(_phone, row)}))
        parsers = self.flare_parsers | self.figures(row, "tip_diameter_m", IDLE)
        flare.add(row, self.values(row, Flare, parsers))
        if row.text("since"):
            flare.add(row, {"since": row.parse("since", self.parse_since)})
        self.kinds.take(control_no, row)

    def review(self, table: Table) -> None:
        self.kinds.settle(self.plants)

    def write(self) -> Outcome:
        lock_in_order(Plant.objects.filter(control_no__in=self.plants))
        stored = Plant.objects.in_bulk(list(self.plants), field_name="control_no")
        for control_no in self.plants:
            with self.problems.collecting():
                self._write_plant(stored.get(control_no) or Plant(control_no=control_no))
        named = Plant.objects.filter(control_no__in=self.plants)
        if lacking := len(named.filter(responsible_name="") | named.filter(responsible_phone="")):
            self.notes.append(
                Message(
                    "Plants that still lack field 3 or 4, which every report prints: %(count)s.",
                    count=lacking,
                )
            )
        outcome = self.conclude(reverse("admin:plants_plant_changelist"))
        if self.dates:
            head = [Message("Control number"), Message("Record"), Message("Field")]
            title = Message("When the changed settings hold")
            outcome.listings.append(Listing(title, [*head, Message("From when")], self.dates))
        return outcome

    def _write_plant(self, plant: Plant) -> None:
        wanted = self.plants[plant.control_no]
        if not plant.pk:
            self._split_site_name(wanted.values)
        self.store(plant, plant, wanted.values.get("name", plant.name), wanted)
        stored = {flare.code: flare for flare in plant.flares.all()}
        for code, each in self.flares[plant.control_no].items():
            since = each.values.pop("since", None)
            if flare := stored.get(code):
                self._change_flare(flare, each, since)
            else:
                self._add_flare(Flare(plant=plant, code=code), each, since)
        if self.tally.by_plant[plant.control_no].changed and (differing := flag_reports(plant)):
            self.notes.append(
                Message(
                    "Reports at %(plant)s that differ from their readings: %(count)s.",
                    plant=plant.control_no,
                    count=len(differing),
                )
            )

    def _split_site_name(self, values: dict[str, Any]) -> None:
        """A permit's name for the premises is the company's and then the plant's."""
        parts = re.fullmatch(r"(.+?公司) ?((?!.*公司).+廠)", values.get("site_name", ""))
        if parts and not values.keys() & {"company", "name"}:
            values["company"], values["name"] = parts.groups()
            note = Message(
                "The name of the premises was split into “%(company)s” and “%(name)s”.",
                company=parts[1],
                name=parts[2],
            )
            self.notes.append(note)

    def _add_flare(self, flare: Flare, wanted: Wanted, since: date | None) -> None:
        """Its idle level alone has a meaning before the date: none."""
        self.store(flare.plant, flare, flare.code, wanted)
        if since and (level := flare.idle_nm3_per_hour) is not None:
            flare.change_settings({IDLE: None}, None)
            self._hold(flare, IDLE, level, since)

    def _change_flare(self, flare: Flare, wanted: Wanted, since: date | None) -> None:
        before = (flare.settings_on(since) if since else flare).settings()
        compared = copy(flare)
        assign(compared, before)
        if not self.tally.count(flare.plant, compared, flare.code, wanted):
            return
        flare.retired = compared.retired
        flare.save(update_fields=["retired"])
        # A correction of a submitted report must find the settings that it was signed with.
        submitted = Version.objects.filter(report__flares=flare, snapshot__isnull=False)
        undated = clock.today() if submitted.exists() else None
        for name, value in compared.settings().items():
            if value != before[name]:
                self._hold(flare, name, value, since or (None if name == IDLE else undated))

    def _hold(self, flare: Flare, name: str, value: object, since: date | None) -> None:
        flare.change_settings({name: value}, since, for_good=not since)
        field: Any = Flare._meta.get_field(name)
        when = form_date(since) if since else gettext("From the beginning")
        label = str(capfirst(field.verbose_name))
        self.dates.append([flare.plant.control_no, flare.code, label, when])

    def _control_no(self, text: str) -> str:
        control_no = valid(Plant, "control_no", parse_id(text))
        user = self.scope.user
        if control_no not in self.own and user and not user.is_superuser:
            raise BadInput(
                "You don't administer %(plant)s. Only the installation's administrator can add a "
                "plant.",
                plant=control_no,
            )
        return control_no
