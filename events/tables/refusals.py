"""What a file is, when it is not one that can be read, and what to do about it."""

import re

from events.rules.messages import BadInput

_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM.{4}\0{4}|RIFF.{4}WEBP|.{4}ftyp(?:hei|mif)",
    re.DOTALL,
)
_PACKED = (b"\x1f\x8b", b"Rar!\x1a", b"7z\xbc\xaf")


def not_a_table() -> BadInput:
    return BadInput("This is not a table. Use CSV, TSV, xlsx, xls or ods.")


def password() -> BadInput:
    return BadInput(
        "The workbook is protected by a password or by rights management. Open it and save a copy "
        "without the protection."
    )


def check_head(head: bytes) -> None:
    if not head:
        raise BadInput("The file is empty.")
    if head.startswith(b"%PDF"):
        raise BadInput(
            "This is a PDF, whose figures can't be read safely. Ask for the table as xlsx or CSV, "
            "or type it in."
        )
    if _PICTURE.match(head):
        raise BadInput(
            "This is a picture, whose figures can't be read safely. Ask for the table as xlsx or "
            "CSV, or type it in."
        )
    if head.startswith(_PACKED):
        raise BadInput("This is a gz, rar or 7z archive. Unpack it first.")
    if head.startswith(b"{\\rtf"):
        raise _document()


def check_compound(data: bytes) -> None:
    """Office keeps other things than xls in the same container, and names them in UTF-16."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise password()
    if "WordDocument".encode("utf-16-le") in data:
        raise _document()


def check_parts(names: list[str]) -> None:
    if "xl/workbook.bin" in names:
        raise BadInput("This is a binary workbook (xlsb). Open it in Excel and save it as xlsx.")
    if "encrypted-package" in names:
        raise password()
    if "word/document.xml" in names:
        raise _document()


def _document() -> BadInput:
    return BadInput("This is a Word document. Copy its table into a workbook, or paste it here.")
