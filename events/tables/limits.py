"""How much one file may hold. A year of one-minute readings for 13 flares is 6.8 million rows."""

from events.rules.messages import BadInput

MB = 1024 * 1024

MAX_TEXT_BYTES = 4000 * MB
MAX_TEXT_ROWS = 80_000_000
MAX_WORKBOOK_BYTES = 50 * MB
MAX_UNPACKED_BYTES = 400 * MB
MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_CELLS = 20_000_000
MAX_MERGES = 500_000
MAX_SHEETS = 1000
MAX_COLUMNS = 1000
MAX_FILES = 5000  # In one import, with the members of its zips
MAX_ZIP_BYTES = 1000 * MB  # Unpacked


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise BadInput(
            "The file is larger than the limit of %(limit)s MB. Split it.", limit=limit // MB
        )


def check_rows(count: int, limit: int) -> None:
    if count > limit:
        raise BadInput("The file has more than %(limit)s rows. Split it.", limit=f"{limit:,}")


def check_cells(count: int) -> None:
    if count > MAX_SHEET_CELLS:
        raise BadInput(
            "A sheet has more than %(limit)s cells. Split it, or save it as CSV.",
            limit=f"{MAX_SHEET_CELLS:,}",
        )


def check_merges(count: int) -> None:
    if count > MAX_MERGES:
        raise BadInput(
            "A sheet has more than %(limit)s merged cells. Split it.", limit=f"{MAX_MERGES:,}"
        )


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise BadInput("The table has more than %(limit)s columns.", limit=f"{MAX_COLUMNS:,}")
