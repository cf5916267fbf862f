"""The only code that changes a report's state. events.signoff.moves says who may, and when."""

from datetime import date
from typing import Protocol

from django.db import transaction
from django.utils import timezone

from events.documents.fonts import name_problem, unprintable
from events.documents.snapshot import Sheet
from events.figures import sheets
from events.figures.drift import is_stale
from events.figures.workings import Workings
from events.models import ISSUED, Report, Signature, Snapshot, State, Version
from events.models.signing import sha256
from events.rules.messages import Message
from events.signoff import issuing, seal_history
from events.signoff.briefing import note_seen
from events.signoff.moves import Refused, guarded, making
from events.signoff.notices import announce, pass_on_remark
from plants import clock
from plants.models import LINES, AuditEntry, Role, User, record

Action = AuditEntry.Action
CHANGED = Message("The report has changed since you opened it. Look at it again before you sign.")


class SigningMove(Protocol):
    def __call__(self, user: User, version: Version, *, shown: str) -> Version: ...


class CommentedMove(Protocol):
    def __call__(self, user: User, version: Version, *, comment: str) -> Version: ...


def token(version: Version, sheet: Sheet) -> str:
    """Names what a person is shown and the line they are asked to sign. They hand it back."""
    if version.snapshot:
        return f"{version.snapshot.sha256}:{version.waiting_for}"
    return sheets.fingerprint(sheet)


def submit(user: User, version: Version, *, shown: str) -> Version:
    """Freeze the sheet and sign the preparer's line."""
    with making("submit", user, version) as version:
        sheet, errors = sheets.current(Workings(version))
        if errors:
            raise Refused("It cannot be submitted yet. Errors to mend: %(n)s.", n=len(errors))
        if shown != token(version, sheet):
            raise Refused.because(CHANGED)
        content = sheet.to_json()
        version.snapshot = version.snapshots.create(content=content, sha256=sha256(content))
        version.state, version.waiting_for, version.submitter = State.REVIEW, LINES[1], user
        for name in Version.FIGURES:
            setattr(version, name, getattr(sheet, name))
        version.signed_minutes = sheet.totals.minutes
        version.signed_days = sheet.totals.days
        version.signed_plant_days = sheet.totals.plant_days
        version.save()
        version.authors.add(user)
        _signature(version.snapshot, Role.PREPARER, user).save()
        announce(version, record(version, Action.SUBMIT, note=version.reason))
        return version


@transaction.atomic
def resubmit(user: User, version: Version, *, shown: str) -> Version:
    """Withdraw a report and submit it afresh. `shown` is the new sheet's fingerprint."""
    version = withdraw(user, version, comment="")
    return submit(user, version, shown=shown)


def sign(user: User, version: Version, *, shown: str, remark: str = "") -> Version:
    """Sign the line that is waiting. The last line issues the documents.

    A remark goes in the audit log, and is no part of the signature or the documents.
    """
    version, standing = guarded("sign", user, version)
    _check_signable(version, shown)
    snapshot, role = version.snapshot, version.waiting_for
    assert snapshot
    principal = None if role in standing.roles else standing.deputising[role]
    signature = _signature(snapshot, role, user, deputy_for=principal)
    # Rendering is slow, so it comes before the lock; everything is checked again under it.
    files = None
    if role == LINES[-1]:
        seal_history.warn_of_a_change()
        files = issuing.render(snapshot, [*snapshot.signatures.all(), signature])

    with making("sign", user, version) as version:
        _check_signable(version, shown)
        if version.snapshot != snapshot:
            raise Refused.because(CHANGED)
        signature.save()
        line: dict[str, list[object]] = {"line": [None, role]}
        if principal:
            line["deputy_for"] = [None, principal.name]
        if files:
            issuing.store(version, files)
            _approve(version)
        else:
            version.waiting_for = LINES[LINES.index(Role(role)) + 1]
        version.save()
        entry = record(version, Action.APPROVE if files else Action.SIGN, changes=line, note=remark)
        announce(version, entry)
        if remark:
            pass_on_remark(version, entry)
        return version


def _check_signable(version: Version, shown: str) -> None:
    assert version.snapshot
    if shown != token(version, version.snapshot.sheet):
        raise Refused.because(CHANGED)
    if is_stale(Workings(version)):
        raise Refused(
            "Fields 13 to 15 have changed since submission. The preparer must resubmit it."
        )


def _signature(
    snapshot: Snapshot, role: str, user: User, deputy_for: User | None = None
) -> Signature:
    if problem := name_problem(user.name):
        raise Refused.because(problem)
    signature = Signature(
        snapshot=snapshot,
        role=role,
        user=user,
        name=user.name,
        deputy_for=deputy_for.name if deputy_for else "",
        signed_at=clock.now(),
        sheet_sha256=snapshot.sha256,
    )
    signature.sha256 = signature.digest()
    return signature


def _approve(version: Version) -> None:
    report = version.report
    for earlier in report.versions.filter(state__in=ISSUED):
        was, earlier.state = earlier.state, State.VOID if version.voids else State.SUPERSEDED
        earlier.save()
        record(earlier, Action.CHANGE, changes={"state": [was, earlier.state]})
    version.state, version.waiting_for = State.VOID if version.voids else State.APPROVED, ""
    if version.voids:
        _release(report)
    else:
        report.counted = version
        report.save()


def _release(report: Report) -> None:
    """Take the report out of the totals, and free its flare's day for another."""
    report.counted = None
    report.save()
    report.flare_days.update(claimed=False)


def _unfreeze(version: Version, state: State) -> None:
    """Leaving the snapshot behind is what voids its signatures. Both stay on record."""
    version.state, version.waiting_for, version.snapshot = state, "", None
    version.save()


def _insist_on(reason: str) -> None:
    if not reason.strip():
        raise Refused("Give the reason.")


def _insist_on_printable(text: str) -> None:
    if characters := unprintable(text):
        raise Refused(
            "The PDF cannot print %(characters)s in “%(text)s”. It must be reworded first.",
            characters=characters,
            text=text,
        )


def send_back(user: User, version: Version, *, comment: str) -> Version:
    _insist_on(comment)
    with making("return", user, version) as version:
        note_seen(user, version)
        _unfreeze(version, State.RETURNED)
        announce(version, record(version, Action.RETURN, note=comment))
        return version


def withdraw(user: User, version: Version, *, comment: str) -> Version:
    with making("withdraw", user, version) as version:
        _unfreeze(version, State.DRAFT)
        announce(version, record(version, Action.WITHDRAW, note=comment))
        return version


def cancel(user: User, version: Version, *, comment: str) -> Version:
    """Give up a version that was never approved. A cancelled correction leaves its original."""
    _insist_on(comment)
    with making("cancel", user, version) as version:
        version.follows_readings = False
        give_up(version, comment)
        return version


def give_up(version: Version, reason: str) -> None:
    """The caller holds the lock, and has the right."""
    _unfreeze(version, State.CANCELLED)
    report = version.report
    if version.number == 1:
        _release(report)
    else:
        report.latest = report.counted
        report.save()
    announce(version, record(version, Action.CANCEL, note=reason))


def restore(user: User, version: Version) -> Version:
    """Bring a cancelled report back as a draft. Signatures that it had stay void."""
    with making("restore", user, version) as version:
        version.follows_readings = False
        version.revision += 1
        bring_back(version)
        return version


def bring_back(version: Version) -> None:
    """The caller holds the lock, and has the right."""
    report = version.report
    version.state = State.DRAFT
    version.save()
    report.counted = version
    report.save()
    report.flare_days.update(claimed=True)
    record(version, Action.CHANGE, changes={"state": [State.CANCELLED, State.DRAFT]})


def correct(user: User, version: Version, *, comment: str) -> Version:
    return _follow_up("correct", user, version, reason=comment)


def void(user: User, version: Version, *, comment: str) -> Version:
    return _follow_up("void", user, version, reason=comment)


def _follow_up(move: str, user: User, version: Version, *, reason: str) -> Version:
    """Draft the version that will take an approved one's place once it is approved in turn."""
    _insist_on(reason)
    _insist_on_printable(reason)
    with making(move, user, version) as version:
        report = version.report
        draft = Version(
            report=report,
            number=report.versions.count() + 1,
            voids=move == "void",
            reason=reason,
            **version.typed_values(),
            **{name: getattr(version, name) for name in (*Version.FIGURES, *Version.READINGS)},
        )
        draft.save()
        draft.authors.add(user)
        for file in version.evidence.all():
            draft.evidence.create(name=file.name, blob_id=file.blob_id, size=file.size)
        report.latest = draft
        report.save()
        return draft


def record_filing(user: User, version: Version, *, filed_on: date, number: str) -> Version:
    """Record, or put right, when and under which document number the report was filed."""
    with making("file", user, version) as version:
        assert version.snapshot
        approved_on = timezone.localdate(version.snapshot.signatures.latest("pk").signed_at)
        if not approved_on <= filed_on <= clock.today():
            raise Refused(
                "The date of filing must be between its approval on %(day)s and today.",
                day=approved_on,
            )
        version.filed_on, version.filing_number = filed_on, number
        if not version.voids:
            version.state = State.FILED
        version.save()
        announce(version, record(version, Action.FILE, note=number))
        return version
