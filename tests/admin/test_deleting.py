"""Deleting what reports cite by a key, a number or a date, which no foreign key protects."""

from datetime import date

import pytest

from events.figures import sheets
from events.figures.workings import Workings
from events.models import FactorSet, PlantSpecies
from events.monitoring.totals import day_totals
from tests.admin.pages import save, url
from tests.factories import DAY, analysis, approve, draft, fresh, sheet_of
from tests.readings.meters import channel, meter, steady


@pytest.fixture(autouse=True)
def _signed_in(client, superuser, preparer):
    client.force_login(superuser)


def own(plant, label="Lump X", **fields):
    figures = {"molar_mass": 50, "net_heat_kj_mol": 2000, "source": "Lab"}
    return plant.species.create(label=label, **figures, **fields)


def row(species):
    return [*analysis(), {"species": species.key, "unit": "ppm", "text": "5"}]


def delete(client, record):
    return client.post(url(record, "delete"), {"post": "yes"})


USES = {
    "E5600001-0001": lambda plant, species: draft(plant, composition=row(species)),
    "Channel: A001": lambda plant, species: channel(plant, species.key, "ppm", [5] * 24),
    "AI-7.PV": lambda plant, species: plant.sources.create(name="PI").tags.create(
        text="AI-7.PV", quantity=species.key
    ),
    "Heavies": lambda plant, species: plant.species_aliases.create(
        spelling="Heavies", species=species.key
    ),
}


@pytest.mark.parametrize("named", USES)
def test_a_species_in_use_stays_and_the_page_says_where(client, plant, named):
    species = own(plant)
    USES[named](plant, species)
    assert named in delete(client, species).text
    assert PlantSpecies.objects.exists()


def test_an_unused_species_goes_though_its_key_begins_anothers(client, plant):
    unused, used = own(plant, pk=7), own(plant, "Lump Y", pk=71)
    draft(plant, composition=row(used))
    delete(client, unused)
    assert plant.species.get() == used


def test_an_own_species_with_a_built_in_name_stays_the_plants_and_can_be_edited(client, plant):
    species = own(plant, "Acetonitrile")
    version = draft(plant, composition=row(species))
    save(client, species, molar_mass="41", label="acetonitrile")
    assert Workings(fresh(version)).catalogue.find("ACETONITRILE").key == species.key
    assert Workings(fresh(version)).components[-1].species.molar_mass == 41


def test_a_monitored_species_molar_mass_sums_a_mass_meter_again(client, plant):
    species = own(plant)
    channel(plant, species.key, "%", [100] * 96)
    meter(plant, steady(0, 4, 2800), unit="kg/h")
    save(client, species, molar_mass="28")
    assert day_totals(plant, DAY, DAY)[DAY].flow_nm3 == 2240  # 100 kmol


def test_without_its_plan_and_factors_a_draft_says_what_it_lacks(client, plant, signers):
    factors = FactorSet.objects.create(effective_from=date(2026, 1, 1), source="No. 1", nox_base=1)
    approved, unsigned = approve(draft(plant)), draft(plant, flare="A002")
    for record in (factors, plant.plans.get()):
        assert delete(client, record).status_code == 302
    problems = sheets.current(Workings(fresh(unsigned)))[1]
    assert {"usage_items", "reduction_items"} <= {each.input for each in problems}
    assert sheet_of(approved).nox_kg == 48
    client.force_login(signers[0])
    for address in (approved.url("version"), unsigned.url("version"), unsigned.url("edit")):
        assert client.get(address).status_code == 200


def test_a_flare_with_a_report_readings_or_a_tag_stays(client, plant):
    draft(plant)
    meter(plant, {}, flare="A002")
    plant.sources.create(name="PI").tags.create(text="FI-3", flare=plant.flares.create(code="A003"))
    assert [delete(client, flare).status_code for flare in plant.flares.all()] == [403] * 3
