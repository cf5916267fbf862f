"""Small files of flow for DAY, and what the store holds afterwards."""

import io

from events.live.intake import Sender, take_files
from events.monitoring.days import plant_day
from tests.factories import DAY


def table(values, flare="A001", day=DAY, minutes=15):
    """`values` are Nm³/hr, by the index of their interval."""
    rows = ["燃燒塔編號,開始時間,結束時間,流量(Nm3/hr)"]
    for index, value in values.items():
        start, end = (
            f"{day} {m // 60:02}:{m % 60:02}" for m in (index * minutes, (index + 1) * minutes)
        )
        rows.append(f"{flare},{start},{end},{value}")
    return "\n".join([*rows, ""]).encode()


def send(plant, content, name="flow.csv"):
    """Gives the counts: added, changed, unchanged and held."""
    content = table(content) if isinstance(content, dict) else content
    receipt = take_files(plant, [(io.BytesIO(content), name)], Sender.token("PI"))
    return receipt.added, receipt.changed, receipt.unchanged, receipt.held


def total(plant, day=DAY):
    metered = plant_day(plant, day)
    return metered.total.flow_nm3 if metered else None
