import io
from datetime import date
from decimal import Decimal

import pytest

from events.drafts.from_readings import draft_day
from events.imports.importer import Question, Scope, finish
from events.imports.plans import ReductionImporter, UsageImporter
from events.imports.sites import PlantsImporter
from events.rules.messages import BadInput
from plants import clock
from plants.models import AuditEntry, Flare, Plant, Use
from tests.factories import DAY, draft, fresh, submit
from tests.imports.files import as_text
from tests.readings.meters import meter, steady

pytestmark = pytest.mark.django_db

HEAD = "管制編號,公司,廠,燃燒塔編號"
USAGE = "項次,使用時機,廢氣量 (Nm³/hr),連續或批次,每批次時間,廢氣組成,廢氣熱值,說明"


def run(text, importer=PlantsImporter, user=None, plant=None, **answers):
    content = text if isinstance(text, bytes) else as_text(r.split(",") for r in text.split("\n"))
    scope = Scope(user.administered_plants() if user else Plant.objects.all(), user, plant)
    return finish(importer(scope, answers).run([(io.BytesIO(content), "f.csv")], dry_run=False))


def test_a_company_is_set_up_from_chinese_or_english_values():
    text = (
        f"{HEAD},類別,輔助型式,Tip diameter (cm),效率,停用\n"
        "z9900001,範例公司,一廠,a001,煉油廠,蒸氣輔助,90,99.5%,否\n"
        "Z9900001,,,A002,Refinery,AIR,,,yes\n"
        "Z9900002,範例公司,二廠,A001"
    )
    assert run(text).added == 5
    fields = "plant__kind", "code", "assist", "tip_diameter_m", "efficiency_percent", "retired"
    assert list(Flare.objects.order_by("pk").values_list(*fields)) == [
        ("refinery", "A001", "steam", Decimal("0.9"), Decimal("99.5"), False),
        ("refinery", "A002", "air", None, 98, True),
        ("other", "A001", "", None, 98, False),
    ]
    entries = AuditEntry.objects.count()
    assert (run(text).unchanged, AuditEntry.objects.count()) == (5, entries)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("Z9900002,甲,二廠,A001,0.98", "row 3, column E.*fraction or a percentage"),
        ("Z9900002,甲,二廠,A001,101", "row 3, column E.*100"),
        ("Z9900001,乙,一廠,A002", "row 3, column B.*Row 2"),
        ("Z99,甲,二廠,A001", "row 3, column A.*control number is"),
        ("Z9900002,,二廠,A001", "row 3, column B.*needs this: company"),
    ],
)
def test_one_bad_row_stores_nothing(more, words):
    with pytest.raises(BadInput, match=words):
        run(f"{HEAD},效率\nZ9900001,甲,一廠,A001\n{more}")
    assert not Plant.objects.exists()


def test_a_change_is_listed_and_a_blank_erases_nothing(plant, plant_admin):
    outcome = run(f"{HEAD},負責人\nE5600001,,新名,A001,", user=plant_admin)
    assert [row[-2:] for row in outcome.listings[0].rows] == [["測試一廠", "新名"]]
    plant.refresh_from_db()
    assert (plant.name, plant.responsible_name) == ("新名", "王負責")


@pytest.mark.parametrize("control_no", ["P5800002", "Z9900001"])
def test_a_plants_administrator_neither_adds_plants_nor_changes_others(
    plant_admin, other_plant, control_no
):
    with pytest.raises(BadInput, match="don't administer"):
        run(f"{HEAD}\n{control_no},甲,一廠,A009", user=plant_admin)


def test_the_template_reads_back_as_no_change(plant):
    outcome = run(PlantsImporter.template(plant))
    assert (outcome.added, outcome.changed, outcome.unchanged) == (0, 0, 3)


def test_the_plans_version_and_a_vague_use_are_asked_for(plant):
    text = f"{USAGE}\n8,歲修,12000,批次,8,丙烯,45,全廠歲修\n9,必要操作"
    with pytest.raises(Question, match="listed uses"):
        run(text, UsageImporter, plant=plant, plan="2020-01-01")
    answer = {"use-3": "safety"}
    with pytest.raises(Question, match="version"):
        run(text, UsageImporter, plant=plant, **answer)
    run(text, UsageImporter, plant=plant, plan="2020-01-01", **answer)
    items = plant.plans.get().usageitems.filter(number__in=["8", "9"])
    assert list(items.values_list("use", "flow_nm3_per_hour", "mode", "batch_hours")) == [
        (Use.TURNAROUND, 12000, "batch", 8),
        (Use.SAFETY, None, "", None),
    ]


def test_a_new_version_keeps_its_other_table_and_is_made_once(plant):
    old = plant.plans.get()
    text = "項次,改善方式,改善完成日期\n1,增設回收壓縮機,115/12/31"
    answers = {"plan": "new", "effective_from": "114/7/1"}
    assert run(text, ReductionImporter, plant=plant, **answers).added == 1
    assert run(text, ReductionImporter, plant=plant, **answers).unchanged == 1
    new = plant.plans.get(effective_from=date(2025, 7, 1))
    assert new.reductionitems.get().due_on == date(2026, 12, 31)
    assert list(map(str, new.usageitems.all())) == list(map(str, old.usageitems.all()))


SETTINGS = "管制編號,燃燒塔編號,效率,背景流量(Nm3/hr),成分監測設施,生效日期"


def history(plant, name, code="A001"):
    return plant.flares.get(code=code).history_of(name)


def test_undated_settings_spare_submitted_reports_but_the_idle_level_does_not(plant, preparer):
    submit(draft(plant))
    with clock.set_to(clock.moment(date(2026, 9, 1), 720)):
        outcome = run(f"{SETTINGS}\nE5600001,A001,99,20\nE5600001,A002,99,,有")
    assert history(plant, "efficiency_percent") == [
        (None, date(2026, 8, 31), 98),
        (date(2026, 9, 1), None, 99),
    ]
    assert history(plant, "idle_nm3_per_hour") == [(None, None, 20)]
    assert history(plant, "has_monitor", "A002") == [(None, None, True)]
    beginning = "From the beginning"
    assert [row[-1] for row in outcome.listings[-1].rows] == ["2026/9/1", *[beginning] * 3]
    assert not run(PlantsImporter.template(plant)).changed


@pytest.mark.parametrize("code", ["A001", "A009"])
def test_dated_settings_hold_from_their_date_and_read_again_as_no_change(plant, code):
    text = f"{SETTINGS}\nE5600001,{code},,20,,115/3/1"
    run(text)
    assert history(plant, "idle_nm3_per_hour", code) == [
        (None, date(2026, 2, 28), None),
        (date(2026, 3, 1), None, 20),
    ]
    assert not run(text).changed


def test_an_imported_idle_level_flags_the_drafts_that_it_changes(plant, preparer):
    meter(plant, steady(0, 96, 14) | steady(32, 48, 4000))
    (version,) = draft_day(preparer, plant, DAY)
    run(f"{SETTINGS}\nE5600001,A001,,20")
    assert fresh(version).readings_have_changed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{SETTINGS}\nE5600001,A001,,-1", "row 2, column D"),
        (f"{SETTINGS}\nE5600001,A001,,,停用", "row 2, column E.*neither"),
        (f"{SETTINGS}\nE5600001,A001,,20,,三月", "row 2, column F"),
        ("管制編號,燃燒塔編號,背景流量(kg/hr)\nE5600001,A001,20", "column C.*Nm3/hr"),
    ],
)
def test_a_bad_setting_is_refused_with_its_place(plant, text, words):
    with pytest.raises(BadInput, match=words):
        run(text)
