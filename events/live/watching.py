"""Rounds of a watched folder. What was read is remembered in the database, with its import."""

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from django.utils.translation import gettext as _

from events.documents.wording import say
from events.imports.ids import parse_id
from events.live import folder, watched
from events.live.folder import Entry
from events.live.intake import Receipt
from events.models import WatchedFile
from events.rules.messages import BadInput
from plants.models import Plant

ROUND_SECONDS = 10
SETTLE_SECONDS = 1.0  # For which a file's size and time must stand still
RESTLESS_ROUNDS = 3  # After so many, the finished lines of one that never stands still are taken.
OLD_NS = 24 * 3600 * 10**9
OLD_FILES_A_ROUND = 100


@dataclass
class Round:
    files: list[tuple[WatchedFile, Receipt]] = field(default_factory=list)
    troubles: list[str] = field(default_factory=list)
    restless: int = 0  # Files that were being written


class Watcher:
    """With `is_lasting`, a round leaves most old files to later ones, so today's never queue."""

    def __init__(self, top: Path, *, is_lasting: bool) -> None:
        self.top, self.is_lasting = top, is_lasting
        self._restless: Counter[str] = Counter()
        self._troubles: list[str] = []

    def round(self) -> Round:
        self._round = Round()
        found = [(plant, self._news(plant, path)) for plant, path in self._plant_folders()]
        if any(news for _plant, news in found):
            time.sleep(SETTLE_SECONDS)
        for plant, news in found:
            for attempt in watched.to_try_again(plant):
                self._take(attempt, attempt.row.stamp)
            for entry, is_late in news:
                self._read(plant, entry, is_late=is_late)
            watched.tell_preparers(plant)
        return self._round

    def next_round(self) -> Round:
        """It outlasts a share that vanishes, and tells of each trouble only as it begins."""
        try:
            done = self.round()
        except BadInput as error:
            done = Round(troubles=[say(error)])
        told, self._troubles = set(self._troubles), done.troubles
        done.troubles = [each for each in done.troubles if each not in told]
        return done

    def _plant_folders(self) -> Iterator[tuple[Plant, str]]:
        try:
            found = folder.listed(self.top)
        except OSError as error:
            raise BadInput(
                "The watched folder %(path)s cannot be read: %(reason)s.",
                path=self.top,
                reason=error.strerror,
            ) from error
        plants = {plant.control_no: plant for plant in Plant.objects.all()}
        if not found:
            empty = _("%(path)s is empty. If it is a share, it may not be mounted.")
            self._round.troubles.append(empty % {"path": self.top})
        for each in sorted(found, key=lambda each: each.name):
            if each.is_symlink():
                self._passed_over(each.path, None)
            elif each.is_dir() and (plant := plants.pop(parse_id(each.name), None)):
                yield plant, each.path
            else:
                stray = _(
                    "%(path)s is left out: it is not a folder named with a plant's control number."
                )
                self._round.troubles.append(stray % {"path": folder.readable(each.path)})

    def _passed_over(self, path: str, error: OSError | None) -> None:
        reason = error.strerror if error else _("links are not followed")
        values = {"path": folder.readable(path), "reason": reason}
        self._round.troubles.append(_("Can't use %(path)s: %(reason)s.") % values)

    def _news(self, plant: Plant, path: str) -> list[tuple[Entry, bool]]:
        """New and changed files, oldest first, each with whether far newer ones are in already."""
        known = dict(plant.watched_files.values_list("key", "stamp"))
        news, newest = [], 0
        for entry in folder.walk(path, self._passed_over):
            if known.get(entry.key) == entry.stamp:
                newest = max(newest, entry.changed_ns)
            else:
                news.append(entry)
        news.sort(key=lambda entry: (entry.changed_ns, entry.within))
        now = time.time_ns()
        if self.is_lasting:
            old = sum(entry.changed_ns < now - OLD_NS for entry in news)
            del news[OLD_FILES_A_ROUND:old]
        return [(entry, entry.changed_ns < min(newest, now) - OLD_NS) for entry in news]

    def _read(self, plant: Plant, entry: Entry, *, is_late: bool) -> None:
        # The row before the bytes: if another server stores later bytes, the row shows it.
        row = plant.watched_files.defer("packed").filter(key=entry.key).first()
        if row and row.stamp == entry.stamp:
            return
        try:
            content, is_still = entry.read(watched.MAX_BYTES + 1)
        except FileNotFoundError:
            return
        except OSError as error:
            self._passed_over(entry.path, error)
            return
        if not is_still:
            self._restless[entry.path] += 1
            content = folder.finished_part(content)
            if self._restless[entry.path] < RESTLESS_ROUNDS or not content:
                self._round.restless += 1
                return
        del self._restless[entry.path]
        row = row or WatchedFile(plant=plant, key=entry.key, name=entry.name)
        self._take(watched.Attempt(row, content, is_late=is_late), entry.stamp)

    def _take(self, attempt: watched.Attempt, stamp: str) -> None:
        if receipt := attempt.take(stamp):
            self._round.files.append((attempt.row, receipt))
