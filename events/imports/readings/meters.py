"""Which meter a row or a column is about."""

from dataclasses import dataclass

from events.imports.ids import parse_id, parse_ids
from events.imports.importer import Scope
from events.imports.readings.units import Unit
from events.rules.messages import BadInput
from events.rules.parsing import excerpt
from plants.models import Flare, Plant


@dataclass(eq=False)
class Meter:
    """A flare's meter, a shared one under its first flare, or with no flare the whole plant."""

    plant: Plant
    flare: Flare | None
    unit: Unit | None = None

    def __str__(self) -> str:
        return self.flare.code if self.flare else self.plant.control_no


class Meters:
    """The meters that an import may touch. Each is one object, however the file spells it."""

    def __init__(self, scope: Scope) -> None:
        self._default = scope.plant
        self._plants = {plant.control_no: plant for plant in scope.plants}
        self._by_code: dict[Plant, dict[str, Meter]] = {}
        self._totals: dict[Plant, Meter] = {}

    def plant(self, text: str | None) -> Plant:
        """`text` is None where the file has no column for the plant."""
        if text is None:
            if not self._default:
                raise BadInput("The file names no plant. Add a 管制編號 column, or give --plant.")
            text = self._default.control_no
        if not text.strip():
            raise BadInput("The cell is empty.")
        if plant := self._plants.get(parse_id(text)):
            return plant
        raise BadInput(
            "“%(value)s” is not a plant that these readings can be imported for.",
            value=excerpt(text),
        )

    def of(self, plant: Plant) -> dict[str, Meter]:
        if plant not in self._by_code:
            meters = self._by_code[plant] = {}
            shared: dict[int, Meter] = {}
            for flare in sorted(plant.flares.all(), key=str):
                meter = Meter(plant, flare)
                group = flare.meter_group_id
                meters[flare.code] = shared.setdefault(group, meter) if group else meter
        return self._by_code[plant]

    def named(self, plant: Plant, text: str) -> Meter:
        known = self.of(plant)
        codes = parse_ids(text)
        if unknown := [code for code in codes if code not in known]:
            raise BadInput(
                "%(plant)s has no flare “%(value)s”. Its flares are: %(flares)s.",
                plant=plant.control_no,
                value=excerpt(unknown[0]),
                flares=", ".join(known),
            )
        if len({known[code] for code in codes}) > 1:
            raise BadInput(
                "The flares “%(value)s” are not on one shared meter.", value=excerpt(text)
            )
        return known[codes[0]]

    def unnamed(self, plant: Plant, *, daily: bool) -> Meter:
        """What a file with no flare column is about."""
        if daily:
            return self._totals.setdefault(plant, Meter(plant, None))
        meters = set(self.of(plant).values())
        if len(meters) != 1:
            raise BadInput("The file doesn't say which flare this is. Add a 燃燒塔編號 column.")
        return meters.pop()
