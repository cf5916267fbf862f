"""The PDF, the workbook and the seal: functions from a `Sheet` to bytes, with no database."""
