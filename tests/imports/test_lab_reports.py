"""Files as labs issue them, through `calculate`. The figures for "the gas" were worked by hand."""

import io
import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from events.imports.lab.analysis import read_analysis
from events.rules.species import Catalogue
from events.tables.grids import pasted
from tests.imports.files import saved, workbook

GAS = {"Hydrogen": 12.5, "Nitrogen": 40, "Methane": 20, "Ethylene": 15, "Propylene": 12.5}
OTHER = dict(zip(GAS, (30, 30, 20, 10, 10), strict=True))
BY_MASS = dict(zip(GAS, (1.04411, 46.42928, 13.29490, 17.43637, 21.79534), strict=True))
THE_GAS = (24.13, 4226.9, 0.92)


def rows(pattern="{name},{value}", gas=GAS):
    return "".join(
        pattern.format(name=name, value=value, other=OTHER[name], mass=BY_MASS[name]) + "\n"
        for name, value in gas.items()
    )


PLAIN = "Component,mol%\n" + rows()
NAMES, VALUES = ",".join(GAS), ",".join(map(str, GAS.values()))
IN_PERCENT = ",".join(f"{name} (%)" for name in GAS)
PEAKS = "Peak#,R.Time,Area,Conc.,Name\n1,0.4,9,0.000,\n" + rows("2,1.1,100,{value},{name}")
COMPOUNDS = "ID#,Name,R.Time,Area,Height,Conc.,Curve,Conc. %,Norm Conc.\n"
COMPOUND = "1,{name},1.1,100,10,{value},Linear,{other},{other}"


@pytest.fixture
def calculate(tmp_path):
    def run(source, flags=""):
        file, out = tmp_path / "lab", io.StringIO()
        file.write_bytes(source.encode() if isinstance(source, str) else source)
        call_command("calculate", file, "--flow", "10000", "--json", *flags.split(), stdout=out)
        return json.loads(out.getvalue())

    return run


def figures(result):
    places = {"molar_mass": 2, "voc_inlet_kg": 1, "sox_kg": 3}
    return tuple(round(result[key], digits) for key, digits in places.items())


READ = {
    "mol beside wt": "Component,Wt %,Mol %\n" + rows("{name},{mass},{value}"),
    "units under a heading": "成分,濃度,濃度\n,wt%,mol%\n" + rows("{name},{mass},{value}"),
    "wet beside dry": "成分,濃度(乾基)%,濃度(濕基)%\n" + rows("{name},{other},{value}"),
    "rows by mass too": "Analyte,Result,Unit\n" + rows("{name},{mass},wt%\n{name},{value},mol%"),
    "fractions": "Component,Mole Fraction\n" + rows(gas={k: v / 100 for k, v in GAS.items()}),
    "unit in a title": "單位：vol%\n成分,濃度\n" + rows(),
    "unit in a footnote": "成分,濃度\n" + rows() + "註：以上結果以體積百分比表示",
    "facts above": "樣品編號,F-1\n壓力,1.2 kg/cm2\nDensity,1.08 kg/m3\n濕度,65%\n" + PLAIN,
    "properties below": PLAIN + "Total,100\nMolecular Weight,24.1\nNet Heating Value,28.2",
    "other figures below": PLAIN + "Specific Gravity,0.83\nGross Heating Value (dry),31.2",
    "analysts below": PLAIN + "\n分析員,王小明,審核,李大華\nAnalyst: A. Chen\nPage,1",
    "words": PLAIN + "Benzene,≦0.01\nEthane,ND(MDL=0.01)\nPropane,---\nCO,n.a.\nCO2,Nil\n",
    "more words": PLAIN + "O2,Trace\nArgon,微量\nToluene,<QDL\nEthane,-0.002",
    "balance": PLAIN.replace("40", "Balance"),
    "limits beside": "檢測項目,檢測值,單位,MDL,檢測方法\n" + rows("{name},{value},%,<0.01,NIEA A1"),
    "two halves": "成分,%,成分,%\nH2,12.5,C2=,15\nN2,40,C3=,12.5\nCH4,20,,",
    "two languages": "項次,中文名稱,英文名稱,結果(%)\n" + rows("1,,{name},{value}"),
    "headings of its own": "Gas Species Found,Mol%\n" + rows(),
    "only normalised": "Component,Normalized Mol%\n" + rows(),
    "a table of properties": PLAIN + "\nProperty,Value,Unit\nMW,24.1,g/mol\nLHV,28.2,MJ/Nm3",
    "the lab's name": PLAIN + "檢測單位：範例實驗室 (ppm 級分析)",
    "spaces": rows("{name} {value} %"),
    "across with limits": f"Sample,{IN_PERCENT},Pressure\nS1,{VALUES},2\nMDL,1,1,1,1,1,",
}
S2 = "Sample ID,S1\nComponent,mol%\n" + rows(gas=OTHER) + "\nSample ID,S2\n" + PLAIN
ASKED = {
    "long": (
        "Sample ID,Component,Result,Units\n"
        + rows("S1,{name},{other},%")
        + rows("S2,{name},{value},%"),
        "--sample S2",
    ),
    "long, oddly headed": (
        "Bag,Component,%\n" + rows("S1,{name},{other}") + rows("S2,{name},{value}"),
        "--sample S2",
    ),
    "side by side": ("Component,Unit,S1,S2\n" + rows("{name},%,{other},{value}"), "--sample s2"),
    "side by side, with units": (
        "成分,S1 (mol%),S2 (mol%)\n" + rows("{name},{other},{value}"),
        "--sample S2",
    ),
    "named above": (
        ",S1,,S2,\nName,mol%,wt%,mol%,wt%\n" + rows("{name},{other},1,{value},{mass}"),
        "--sample S2",
    ),
    "one a row": (f"Time,{IN_PERCENT}\n07:00,30,30,20,10,10\n08:00,{VALUES}", "--sample 8:00"),
    "one under another": (S2, "--sample S2"),
    "no unit": (rows("{name}\t{value}"), "--unit %"),
    "no unit across": (f"{NAMES}\n{VALUES}", "--unit %"),
    "far down": (
        "[Header]\n"
        + "Setting,1\n" * 130
        + f"[Peak Table(Ch1)]\n{PEAKS}\n[Compound Results(Ch1)]\n"
        + COMPOUNDS
        + rows(COMPOUND, dict([*GAS.items()][:2]))
        + "\n[Compound Results(Ch2)]\n"
        + COMPOUNDS
        + rows(COMPOUND, dict([*GAS.items()][2:]))
        + "\n[Group Results(Ch1)]\n# of Groups,0",
        "--unit %",
    ),
    "wt heading": ("Component,wt%\n" + rows(gas=BY_MASS), "--basis mass"),
    "wt title": ("Composition (wt%)\nComponent,Result\n" + rows(gas=BY_MASS), "--basis mass"),
    "wt footnote": (
        "成分,濃度(%)\n" + rows(gas=BY_MASS) + "備註：以上為重量百分比",
        "--basis mass",
    ),
    "dry footnote": (PLAIN + "備註：乾基", "--water 0"),
    "dry heading": ("Component,mol% (dry)\n" + rows(), "--water 0"),
    "another unit below": ("成分,%\n" + rows() + "單位：ppm", "--unit %"),
    "total": (PLAIN + "Total,97", "--ignore-total"),
    "unknown": (PLAIN + "Unknown,0.2", "--map Unknown=-"),
    "unused across": (f"{IN_PERCENT},Heavies\n{VALUES},0.2", "--map Heavies=-"),
    "a numbered unknown": (PLAIN + "Unknown#1,0.2", "--map Unknown#1=-"),
    "a rough unknown": (PLAIN + "Mystery,~0.2", "--map Mystery=-"),
    "a basis below": ("Component,%\n" + rows(gas=BY_MASS) + "Basis,Weight", "--basis mass"),
    "no species shared": (
        "Sample,Name,%\nS1,Ethane,100\n" + rows("S2,{name},{value}"),
        "--sample S2",
    ),
    "an odd name in %": (PLAIN + "Flow-aid,0.2%", "--map Flow-aid=-"),
    "twice": (PLAIN + "CH4,19", "--skip-row 7"),
    "outside": (PLAIN + "備註：H2S 150 ppm", "--skip-row 7"),
}


@pytest.mark.parametrize("kind", READ)
def test_the_gas_is_read_with_no_question(calculate, kind):
    assert figures(calculate(READ[kind])) == THE_GAS


@pytest.mark.parametrize("kind", ASKED)
def test_a_refusal_names_the_flag_that_gives_the_gas(calculate, kind):
    text, flags = ASKED[kind]
    with pytest.raises(CommandError, match=flags.split()[0]):
        calculate(text)
    assert figures(calculate(text, flags)) == THE_GAS


def test_samples_are_listed_and_one_may_have_a_sheet_to_itself(calculate):
    head = [["Component", "mol%"]]
    book = saved(workbook(S1=[*head, *OTHER.items()], S2=[*head, *GAS.items()]))
    with pytest.raises(CommandError, match="several samples: S1, S2"):
        calculate(book)
    with pytest.raises(CommandError, match="no sample “S3”"):
        calculate(book, "--sample S3")
    assert figures(calculate(book, "--sample S2")) == THE_GAS


@pytest.mark.parametrize(
    ("last_rows", "flags", "sox_kg"),
    [
        ("H2S,<,500,ppm,", "", 0),
        ("H2S,U,500,ppm,", "", 0),
        ("H2S,,500,ppm,低於偵測極限", "", 0),
        ("H2S,,,ppm,ND", "", 0),
        ("H2S,,0.8,,單位為ppm", "", 0.023),
        ("H2S,,0.8,,\n註：H2S 單位為 ppm", "", 0.023),
        ("Sulfur compounds (ppmv)\nH2S,,0.8,,", "", 0.023),
        ("H2S,>,500,ppm,", "--above-range", 14.286),
        ("H2S,,152.14,mg/Nm3,", "--basis mass", 2.857),
        ("H2S,,141.2,ppmw,", "--basis mass", 2.857),
        ("Note: H2S 100 ppm", "--use-row 7", 2.857),
        ("總硫,,100,ppm,", "--use total-sulfur", 2.857),
    ],
)
def test_a_sign_or_unit_counts_wherever_it_stands(calculate, last_rows, flags, sox_kg):
    text = "Analyte,Qualifier,Result (%),Units,Remarks\n" + rows("{name},,{value},,") + last_rows
    assert calculate(text, flags)["sox_kg"] == pytest.approx(sox_kg, abs=0.001)


def test_a_sign_counts_in_a_table_that_runs_across(calculate):
    assert calculate(f"{IN_PERCENT},H2S (ppm),Flag\n{VALUES},500,<")["sox_kg"] == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN + "1,3-Butadiene,1", "beyond the last heading"),
        ("Component,mol%,ppm\nH2,40,12\nCH4,60,", "two units"),
        (f"{IN_PERCENT},H2S (%),備註\n{VALUES},0.8,H2S單位ppm", "two units"),
        (f"{IN_PERCENT},CO (ppm),,H2S (ppm)\n{VALUES},5,<,500", "which result"),
    ],
    ids=range(4),
)
def test_what_no_answer_could_settle_is_refused(calculate, text, cause):
    with pytest.raises(CommandError, match=cause):
        calculate(text)


def test_a_unit_in_a_cells_format_counts(calculate):
    book = workbook(Lab=[["Component", "mol%"], *GAS.items(), ["H2S", 0.8]])
    book["Lab"]["B7"].number_format = '0.0" ppm"'
    assert figures(calculate(saved(book)))[2] == 0.023


def test_a_files_total_sulfur_is_a_warning_until_it_is_asked_for(calculate):
    result = calculate(PLAIN + "Total Sulfur (ppm),100")
    assert result["sox_kg"] == 0.92
    assert "--use total-sulfur" in result["warnings"][0]


def test_a_lump_is_not_counted_on_top_of_its_members(calculate):
    text = PLAIN.replace("Propylene,12.5", "Propylene,11.7") + "i-Butane,0.3\nn-Butane,0.5\n"
    assert figures(calculate(text + "C4's,0.8"))[1] == 4284.2
    with pytest.raises(CommandError, match="--lumps"):
        calculate(text + "C4's,1.0")
    # 0.2% more of butane is 10,000 × 0.002 × 58.12 ÷ 22.4 = 51.9 kg.
    assert figures(calculate(text + "C4's,1.0", "--lumps subtotal"))[1] == 4336.1
    assert figures(calculate(text + "C4's,0.2"))[1] == 4336.1


def test_an_open_lump_across_is_asked_about_and_can_be_mapped(calculate):
    text = f"Time,{IN_PERCENT},C5+\n08:00,12.5,40,20,15,11,1.5"
    with pytest.raises(CommandError, match=r"C5\+.*--map"):
        calculate(text)
    assert figures(calculate(text, "--map C5+=C5's"))[1] == 4428.2


def test_water_dilutes_a_dry_gas(calculate):
    result = calculate(PLAIN + "Dry basis", "--water 10")
    assert figures(result)[:2] == (round(24.134 * 0.9 + 1.8015, 2), round(4226.89 * 0.9, 1))


@pytest.mark.parametrize(
    "text",
    [
        "採樣日期：115/3/4,採樣時間：23:10\n分析日期：115/3/6\n" + PLAIN + "分子量,24.1\n"
        "Gross Heating Value (MJ/Nm3),31\n淨熱值(kcal/Nm3),6740\nTotal Sulfur,42 ppm",
        "Sampled,2026-03-04 23:10\nMW,24.1\nLHV,28.2,MJ/Nm3\n總硫: 42 ppmv\n" + PLAIN,
        f"Date,Time,{IN_PERCENT},MW,NHV (Btu/scf),TS (ppm)\n2026/3/4,23:10,{VALUES},24.1,716,42",
    ],
    ids=["below", "above", "across"],
)
def test_the_sampling_time_and_properties_are_offered(text):
    found = read_analysis(pasted(text), "lab", Catalogue())
    assert (found.day, found.minute) == (date(2026, 3, 4), 23 * 60 + 10)
    assert {key: round(value, 1) for key, value in found.properties.items()} == {
        "molar-mass": Decimal("24.1"),
        "heating-value": Decimal("28.2"),
        "total-sulfur": 42,
    }


def test_a_sampling_date_in_doubt_is_named_and_not_guessed():
    found = read_analysis(pasted("Sampled,04/03/2026 08:30\n" + PLAIN), "lab", Catalogue())
    assert found.day is None
    assert "“04/03/2026 08:30” was not read" in " ".join(map(str, found.notes))
