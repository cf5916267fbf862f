"""The same rows in each format that the reader takes."""

import csv
import io
from datetime import datetime
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import xlwt


def as_text(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def as_xlsx(rows):
    return saved(workbook(Data=rows))


def as_xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    moment = xlwt.easyxf(num_format_str="yyyy/m/d h:mm")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value, moment if isinstance(value, datetime) else xlwt.XFStyle())
    return saved(book)


def zipped(name, content):
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def ods_cell(value):
    if isinstance(value, datetime):
        return (
            f'<table:table-cell office:value-type="date" office:date-value="{value.isoformat()}"/>'
        )
    if isinstance(value, str):
        return f"<table:table-cell><text:p>{escape(value)}</text:p></table:table-cell>"
    return f'<table:table-cell office:value-type="float" office:value="{value}"/>'


def as_ods(rows, more_xml=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(ods_cell, r))}</table:table-row>" for r in rows)
    table = f'<table:table table:name="Data">{body}{more_xml}</table:table>'
    return zipped("content.xml", f"<office:document {spaces}>{table}</office:document>")


def with_built_in(rows, **formats):
    """An xlsx whose named cells have a format by number alone, as Excel writes its own."""
    book = workbook(Data=rows)
    for address, number in formats.items():
        cell = book["Data"][address]
        cell.number_format = "0"
        cell._style.numFmtId = number
    return saved(book)
