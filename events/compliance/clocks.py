"""What the control room must do within the hour, with the time left and the number to ring."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta

from django.utils.translation import gettext as _

from events.compliance.duty import Duty
from events.models import DutyKind
from plants import clock
from plants.models import Plant

CALLS = (DutyKind.NOTIFY, DutyKind.HOTLINE)
# Later than this, "now" is unlikely to be when it was done, so the time must be typed.
FRESH = timedelta(hours=6)
_EXTENSION = re.compile(r"#|分機|轉|ext\.?|x", re.IGNORECASE)


def dialled(phone: str) -> str:
    """What a tel: link takes. Blank unless the text holds just one number.

    >>> [dialled(text) for text in ("(07) 555-0100 分機 12", "+886 7 5550100", "5550100/5550101")]
    ['075550100,12', '+88675550100', '']
    """
    text = _EXTENSION.sub(",", unicodedata.normalize("NFKC", phone).replace(",", "/"))
    text = re.sub(r"[\s().-]", "", text)
    return text if re.fullmatch(r"\+?[0-9]{3,15}(,[0-9]{1,6})?", text) else ""


@dataclass(frozen=True)
class Clock:
    duty: Duty
    phone: str

    @property
    def is_a_call(self) -> bool:
        return self.duty.kind in CALLS

    @property
    def dialled(self) -> str:
        return dialled(self.phone)

    @property
    def seconds_left(self) -> int:
        return int((self.duty.due - clock.now()).total_seconds())

    @property
    def minutes(self) -> int:
        """To go, or gone."""
        return abs(self.seconds_left) // 60

    @property
    def seconds(self) -> str:
        return f"{abs(self.seconds_left) % 60:02}"

    @property
    def how(self) -> str:
        if self.is_a_call:
            return f"{_('By phone')} {self.phone}".strip()
        return _("Recorded as it was taken")


class Clocks(list[Clock]):
    @property
    def lack_a_phone(self) -> bool:
        return any(each.is_a_call and not each.phone for each in self)


def running(plant: Plant, duties: list[Duty]) -> Clocks:
    phones = dict(zip(CALLS, (plant.authority_phone, plant.hotline_phone), strict=True))
    return Clocks(
        Clock(duty, phones.get(duty.kind, ""))
        for duty in duties
        if duty.kind in (*CALLS, DutyKind.SAMPLE)
        and not duty.done_at
        and duty.due > clock.now() - FRESH
    )


def recent_days() -> list[date]:
    """Those on which a clock that still runs may have started."""
    return sorted({(clock.now() - FRESH - timedelta(hours=1)).date(), clock.today()})
