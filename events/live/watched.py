"""One file from a watched folder: taking it in, or having it wait for a person."""

import hashlib
import io
import logging
import zlib
from collections.abc import Callable, Iterator
from uuid import uuid4

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import CharField, Min, Value
from django.db.models.functions import Cast, Concat
from django.urls import reverse
from django.utils.translation import gettext as _

from events.documents.wording import Text
from events.imports.mapping import Question
from events.live import folder
from events.live.intake import Receipt, Sender, Unattended
from events.live.replacements import preparers
from events.models import Notice, Upload, WatchedFile
from events.rules.messages import BadInput, Message
from events.signoff import notices
from events.tables import limits
from plants import clock
from plants.models import AuditEntry, Plant, User, acting_as
from plants.models.audit import record

logger = logging.getLogger(__name__)

State = WatchedFile.State
UNSETTLED = (State.ASKS, State.REFUSED, State.UNENDED)
MAX_BYTES = 100 * limits.MB
# A change to one of these may answer a file's question.
SETUP_MODELS = [
    *("events.source", "events.tag", "events.plantspecies", "events.speciesalias"),
    *("plants.plant", "plants.flare", "plants.metergroup"),
]


class Attempt:
    """Reads a file's bytes with no lock, and then stores the outcome with `row` in one step."""

    def __init__(self, row: WatchedFile, content: bytes, *, is_late: bool) -> None:
        self.row, self.content = row, content
        self.importer = Unattended(row.plant, Sender.folder(), is_late=is_late)
        self.whole, self._receipt = _whole(row.plant, content), Receipt()

    def take(self, stamp: str) -> Receipt | None:
        """None if another server, or a person, has dealt with the file meanwhile."""
        row, plant = self.row, self.row.plant
        before = (row.stamp, row.state) if row.pk else None
        row.setup, refusal = last_setup(plant), None
        sha256 = hashlib.sha256(self.content).hexdigest()
        # It was only touched, or a person has imported these very bytes.
        is_done = (row.sha256, row.state) in ((sha256, State.TAKEN), (sha256, State.SET_ASIDE))
        is_known = is_done or plant.data_files.filter(sha256=sha256, sender="").exists()
        if is_read := not is_known and folder.has_rows(self.whole):
            refusal = self._refusal_of(self._check)
        with transaction.atomic():
            plant.lock()
            stored = plant.watched_files.filter(key=row.key).values_list("stamp", "state").first()
            if stored != before:
                return None
            if is_read and not refusal:
                refusal = self._refusal_of(self._store)
            if not is_done:
                self._note(refusal, is_whole=is_known or self.whole == self.content)
            row.stamp, row.sha256 = stamp, sha256
            row.save()
        return self._receipt

    def _check(self) -> None:
        limits.check_size(len(self.content), MAX_BYTES)
        self.importer.check([(io.BytesIO(self.whole), self.row.name)])

    def _store(self) -> None:
        self._receipt = self.importer.take()

    def _refusal_of(self, step: Callable[[], None]) -> BadInput | None:
        try:
            step()
        except BadInput as refusal:
            return refusal
        except (OperationalError, InterfaceError):
            raise
        except Exception:  # One file must never stop the others.
            logger.exception("%s could not be imported.", self.row.name)
            return BadInput("An unexpected error stopped this file. The server's log has more.")
        return None

    def _note(self, refusal: BadInput | None, *, is_whole: bool) -> None:
        row = self.row
        cause: Message | None = refusal
        if refusal:
            row.state = State.ASKS if isinstance(refusal, Question) else State.REFUSED
            shapes = [about.shape for about in self.importer.interview.shapes]
            row.trouble = hashlib.sha256(repr([str(row.state), shapes]).encode()).hexdigest()[:32]
        elif is_whole:
            row.state, row.trouble = State.TAKEN, ""
        else:
            row.state, row.trouble = State.UNENDED, folder.layout(self.content)
            cause = (
                Message(
                    "Its last line may be cut short, so only the lines before it were imported."
                )
                if self.whole
                else Message("Its end is missing, so it may be cut short. Nothing was imported.")
            )
        text = Text.of(cause) if cause else Text("", "")
        row.cause_zh, row.cause_en, row.read_at = text.zh, text.en, clock.now()
        is_kept = cause and len(self.content) <= MAX_BYTES
        row.packed = zlib.compress(self.content, 1) if is_kept else b""


def _whole(plant: Plant, content: bytes) -> bytes:
    """One that is too large is left as it is, to be refused for that."""
    finished = folder.finished_part(content)
    vouched = plant.watched_files.filter(vouched=folder.layout(content))
    is_whole = finished == content or len(content) > MAX_BYTES or vouched.exists()
    return content if is_whole else finished


def last_setup(plant: Plant) -> int:
    entries = AuditEntry.objects.filter(plant=plant, model__in=SETUP_MODELS)
    changes = entries.exclude(action=AuditEntry.Action.IMPORT)
    return changes.order_by("-pk").values_list("pk", flat=True).first() or 0


def to_try_again(plant: Plant) -> Iterator[Attempt]:
    """Waiting files that an answer may have freed, from our own copies, oldest first."""
    rows = plant.watched_files.filter(state__in=UNSETTLED)
    if rows.exists():
        behind = rows.filter(setup__lt=last_setup(plant)).order_by("read_at", "pk")
        for pk in list(behind.values_list("pk", flat=True)):
            if (row := rows.filter(pk=pk).first()) and row.packed:
                # Whatever has been stored since is newer than a file that has waited.
                yield Attempt(row, zlib.decompress(row.packed), is_late=True)


def tell_preparers(plant: Plant) -> None:
    """Once for all the files with one trouble, until every one of them has gone in."""
    open_ones = plant.watched_files.filter(state__in=[*UNSETTLED, State.SET_ASIDE])
    told = Notice.objects.filter(user__in=preparers(plant), plant=plant, key__startswith="file:")
    keys = [f"file:{plant.pk}:{each}" for each in set(open_ones.values_list("trouble", flat=True))]
    if (over := told.exclude(key__in=keys)).exists():
        over.settle()
        over.update(key=Concat(Value("was-file:"), Cast("pk", CharField())))
    path = reverse("waiting-data", args=[plant.control_no])
    for trouble, name in open_ones.waiting().values_list("trouble").annotate(Min("name")):
        message = Message("A file in the watched folder is waiting for you: %(file)s.", file=name)
        notices.tell(preparers(plant), plant, f"file:{plant.pk}:{trouble}", message, path)


def to_upload(user: User, row: WatchedFile) -> Upload:
    """For the page on which any import's questions are answered."""
    content = zlib.decompress(row.packed)
    return Upload.objects.create(
        plant=row.plant,
        user=user,
        kind=Unattended.kind,
        batch=uuid4(),
        name=row.name,
        content=_whole(row.plant, content),
    )


@transaction.atomic
def set_aside(user: User, row: WatchedFile) -> None:
    """With all that are like it. Each is read again if it changes."""
    row.plant.lock()
    alike = row.plant.watched_files.waiting().filter(trouble=row.trouble)
    if count := alike.update(state=State.SET_ASIDE, packed=b""):
        note = _("Files in the watched folder set aside: %(count)s, such as %(file)s.")
        _log(user, row, note % {"count": count, "file": row.name})


@transaction.atomic
def vouch(user: User, row: WatchedFile) -> None:
    """Files of this layout are whole as they are. The watcher's next round takes them."""
    row.plant.lock()
    alike = row.plant.watched_files.filter(state=State.UNENDED, trouble=row.trouble)
    if alike.update(vouched=row.trouble, setup=-1, read_at=clock.now()):
        note = _("Files like %(file)s are to be taken as whole, though their end is not marked.")
        _log(user, row, note % {"file": row.name})


def _log(user: User, row: WatchedFile, note: str) -> None:
    with acting_as(user):
        record(row.plant, AuditEntry.Action.CHANGE, note=note)
