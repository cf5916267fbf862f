from datetime import date

from django.urls import register_converter

from events.rules.parsing import FIRST_YEAR, LAST_YEAR


class DayConverter:
    regex = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        """Any day can be linked to, so that no stored date breaks a page. Not all open."""
        day = date.fromisoformat(value)
        if not FIRST_YEAR <= day.year <= LAST_YEAR:
            raise ValueError(value)
        return day

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(DayConverter, "day")
