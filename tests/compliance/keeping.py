"""Comparing what a process has kept of a plant with what its records give now."""

import re

from django.apps import apps
from django.db import connection
from django.template.loader import render_to_string

from events.compliance import summary
from events.compliance.agenda import Agenda, kept_agenda
from events.compliance.all_plants import kept_glance
from events.compliance.outlook import Outlook
from events.models import stamps
from plants import clock
from plants.models import Plant

WATCHED = {stamps.TABLE, *(apps.get_model(label)._meta.db_table for label in stamps.WATCHED)}


def _only_watched_tables(execute, sql, *rest):
    unwatched = set(re.findall(r'(?:FROM|JOIN) "(\w+)"', sql)) - WATCHED
    assert not unwatched, "A change to these would not reach what is kept."
    return execute(sql, *rest)


def _figures(*triggers):
    return [vars(each) | {"title": None} for each in triggers]


def _picture(agenda, glance, months, causes):
    outlook = agenda.outlook
    return (
        render_to_string("events/desk/rows.html", {"rows": agenda.rows}),
        [_figures(*outlook.triggers(year)) for year in outlook.watched],
        outlook.changed_totals,
        glance,
        months,
        causes,
    )


def assert_kept_is_fresh(plant):
    number, fresh = clock.today().year, Agenda(Outlook(Plant.objects.get(pk=plant.pk)))
    with connection.execute_wrapper(_only_watched_tables):
        glance, summed = kept_glance(plant, number), summary.kept_summary(plant, number)
        line = _figures(glance.days, glance.voc), glance.overdue, [r.owed for r in glance.urgent]
        kept = _picture(kept_agenda(plant), line, summed.months, summed.causes)
    year = fresh.outlook.year(number)
    line = _figures(year.days, year.voc), fresh.overdue, [r.owed for r in fresh.rows if r.is_urgent]
    expected = _picture(fresh, line, summary.by_month(year), summary.by_cause(year))
    assert kept == expected, (kept, expected)
    return kept
