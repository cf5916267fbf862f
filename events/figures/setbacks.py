"""Which reports under review a change would make stale, so that people hear of it beforehand."""

from collections.abc import Collection, Iterable
from copy import copy
from functools import cached_property

from events.figures.drift import is_stale
from events.figures.ledger import Ledger, Ledgers
from events.figures.workings import Workings
from events.models import EDITABLE, Report, State, Version, versions_at
from plants.models import Plant


class Setbacks:
    """Tries changes on copies of one plant's ledgers."""

    def __init__(self, ledgers: Ledgers) -> None:
        self.ledgers = ledgers

    @cached_property
    def _under_review(self) -> list[Version]:
        return list(versions_at(self.ledgers.plant).filter(state=State.REVIEW, voids=False))

    def signable(self) -> list[Version]:
        return [each for each in self._under_review if self._is_sound(each)]

    def of_counting(self, work: Workings) -> list[Version]:
        """A first version takes effect when it is submitted, and a later one when approved."""
        version, serial = work.version, work.report.serial
        if version.state not in (EDITABLE if version.number == 1 else (*EDITABLE, State.REVIEW)):
            return []
        if version.voids:
            return self.of_removing([work.report])
        after = self._without([work.report])
        after.reports[serial] = work.burn
        return self._made_stale(after, [work.report])

    def of_removing(self, reports: Collection[Report]) -> list[Version]:
        """Cancelling or voiding reports of one day."""
        return self._made_stale(self._without(reports), reports) if reports else []

    def _without(self, reports: Collection[Report]) -> Ledger:
        (year,), gone = {each.day.year for each in reports}, {each.serial for each in reports}
        ledger = copy(self.ledgers[year])
        ledger.reports = {key: burn for key, burn in ledger.reports.items() if key not in gone}
        ledger.drafts = ledger.drafts - gone
        return ledger

    def _made_stale(self, after: Ledger, changed: Collection[Report]) -> list[Version]:
        day = min(each.day for each in changed)
        return [
            each
            for each in self._under_review
            if each.report not in changed
            and day <= each.report.day
            and each.report.day.year == after.year
            and is_stale(Workings(each, ledger=after))
            and self._is_sound(each)
        ]

    def _is_sound(self, version: Version) -> bool:
        return not is_stale(Workings(version, ledger=self.ledgers[version.report.day.year]))


class Trial:
    """For a change that is made and then rolled back. Start it first, in the same transaction."""

    def __init__(self, plants: Iterable[Plant]) -> None:
        self.before = {plant: Setbacks(Ledgers(plant)).signable() for plant in plants}

    def sent_back(self) -> list[Version]:
        found = []
        for plant, before in self.before.items():
            after = Setbacks(Ledgers(plant)).signable() if before else []
            found += [each for each in before if each not in after]
        return found
