"""Workbooks as a plant would make them from the ministry's form, without our writer."""

import subprocess
from datetime import date, time
from io import BytesIO

from openpyxl import Workbook

from events.documents.wording import say
from events.imports.importer import Scope, finish
from events.imports.reports import ReportsImporter
from plants.models import Plant

BASICS = {
    "1、公私場所名稱": "測試石化股份有限公司測試一廠",
    "2、管制編號": "E5600001",
    "3、負責人姓名": "王負責",
    "4、負責人電話": "07-000-0000",
    "5、填表人姓名": "陳經辦",
    "6、填表人電話": None,
    "7、燃燒塔編號": "A001",
    "8、日期": date(2026, 3, 4),
    "9、發生時間(起)": time(0, 0),
    "10、發生時間(迄)": time(23, 59),
    "11、採樣時間": "連續監測",
    "12、合計發生時數": 24,
    "13、年累計時數": 24,
    "14、年累計日數": 1,
    "15、全廠燃燒塔使用日數": 1,
    "二、符合廢氣燃燒塔使用計畫書之說明": None,
    "16、使用事件之污染源": "壓縮機 K-201",
    "17、符合使用計畫書項次": "第2項",
}
SPECIES = [
    ("Nitrogen (N2)", "%", 50),
    ("甲烷", "%", 40),
    ("Propane (C3)", "%", 10),
    ("H₂S", "ppm", "ND"),
]


def cells(**changes):
    """Each cell's content, by address. The date is in B10 and the flow in E23."""
    form = {
        "A1": "廢氣燃燒塔使用事件報告書(請另提供excel電子檔)",
        "A2": "一、廢氣燃燒塔使用事件基本資料",
        **{f"A{row}": label for row, label in enumerate(BASICS, 3)},
        **{f"B{row}": value for row, value in enumerate(BASICS.values(), 3)},
        "A21": "18、說明:",
        "A22": "電力壓降，壓縮機跳車。",
        "C2": "三、成分及濃度分析結果",
        "F2": "四、進廢氣排放量 (kg/日)",
        "C3": "進廢氣成分",
        "D3": "單位",
        "E3": "濃度",
        **{
            f"{column}{row}": value
            for row, line in enumerate(SPECIES, 4)
            for column, value in zip("CDE", line, strict=True)
        },
        "C21": "19、合計VOCs進廢氣排放量(kg/日)",
        "C22": "20、總淨熱值",
        "D22": "MJ/Nm3",
        "C23": "21、廢氣流量",
        "D23": "Nm3/日",
        "E23": 48000,
        "C24": "22、廢氣分子量",
        "G2": "五、空氣污染物排放量",
        "G3": "污染物",
        "H3": "排放量(kg/日)",
        # 48 × 0.453 = 21.744
        "G4": "23、SOx",
        "H4": 0,
        "G5": "24、NOx",
        "H5": 21.7,
        "G6": "25、VOCs",
        "G7": "六、採取減量措施",
        "G8": "26、符合使用計畫書登載之廢氣減量措施項次",
        "H8": "是，項次1",
        "G10": "27、未符合使用計畫書登載廢氣減量措施之改善說明:",
        "G21": "七、其它規定項目",
        "G22": "28、說明:",
        "G23": "已通報環保局。",
    }
    return form | changes


def workbook(*sheets, down=0, right=0, merged=()):
    book = Workbook()
    book.remove(book.active)
    for number, content in enumerate(sheets, 1):
        sheet = book.create_sheet(f"表{number}")
        for area in merged:
            sheet.merge_cells(area)
        for address, value in content.items():
            sheet[address].offset(down, right).value = value
    return saved(book)


def saved(book):
    output = BytesIO()
    book.save(output)
    return output.getvalue()


def converted(data, kind, folder):
    (folder / "in.xlsx").write_bytes(data)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "out", "in.xlsx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "out" / f"in.{kind}").read_bytes()


def run(data, kind="drafts", scope=None):
    importer = ReportsImporter(scope or Scope(Plant.objects.all()), {"as": kind})
    return finish(importer.run([(BytesIO(data), "報告.xlsx")], dry_run=False))


def notes(outcome):
    return "\n".join(map(say, outcome.notes))


def results(outcome):
    return [row[-1] for row in outcome.listings[0].rows]


def differences(outcome):
    return [row[3:] for listing in outcome.listings[1:] for row in listing.rows]
