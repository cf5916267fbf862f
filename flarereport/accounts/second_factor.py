"""One-time codes from an authenticator app, and the recovery codes that stand in for them."""

import math
import secrets
import textwrap
from datetime import datetime

from django.contrib.auth.hashers import check_password, make_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django_otp.plugins.otp_totp.models import TOTPDevice

from plants.models import AuditEntry, RecoveryCode, User, acting_as, record

RECOVERY_CODES = 10
# Digits only, because a phone shows its number pad for the field.
RECOVERY_DIGITS = 16


def device_of(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.devices_for_user(user, confirmed=True).first()


def is_recovery_code(code: str) -> bool:
    return len(code) == RECOVERY_DIGITS


def verify(device: TOTPDevice, code: str) -> None:
    """Under the device's row lock, so that parallel guesses are throttled and a code works once."""
    with transaction.atomic():
        device = TOTPDevice.objects.select_for_update().get(pk=device.pk)
        is_allowed, throttle = device.verify_is_allowed()
        check = _spend if is_recovery_code(code) else TOTPDevice.verify_token
        if is_allowed and check(device, code):
            return
    if not is_allowed:
        raise ValidationError(_wait(throttle["locked_until"]))
    if is_recovery_code(code):
        raise ValidationError(gettext("That recovery code is wrong or was used already."))
    raise ValidationError(gettext("That code is wrong or was used already. Wait for the next one."))


def _wait(until: datetime) -> str:
    seconds = math.ceil((until - timezone.now()).total_seconds())
    if seconds > 120:
        text = gettext("After earlier wrong codes, this one was not checked. Wait %(n)d minutes.")
        return text % {"n": math.ceil(seconds / 60)}
    text = gettext("After earlier wrong codes, this one was not checked. Wait %(n)d seconds.")
    return text % {"n": max(seconds, 2)}


def _spend(device: TOTPDevice, code: str) -> bool:
    stored = list(device.user.recovery_codes.all())
    match = next((each for each in stored if check_password(code, each.hashed)), None)
    if not match:
        device.throttle_increment()
        return False
    match.delete()
    device.throttle_reset()
    with acting_as(device.user):
        left = len(stored) - 1
        record(device.user, AuditEntry.Action.CHANGE, changes={"recovered": [left + 1, left]})
    return True


def renew_recovery_codes(user: User) -> list[str]:
    """Replace them all. What is returned is the only readable copy."""
    codes = [
        f"{secrets.randbelow(10**RECOVERY_DIGITS):0{RECOVERY_DIGITS}}"
        for _ in range(RECOVERY_CODES)
    ]
    rows = [RecoveryCode(user=user, hashed=make_password(code)) for code in codes]
    with transaction.atomic():
        User.objects.select_for_update(no_key=True).get(pk=user.pk)
        before = user.recovery_codes.all().delete()[0]
        RecoveryCode.objects.bulk_create(rows)
        record(user, AuditEntry.Action.CHANGE, changes={"codes_left": [before, len(rows)]})
    return [" ".join(textwrap.wrap(code, 4)) for code in codes]


@transaction.atomic
def set_device(user: User, device: TOTPDevice | None) -> None:
    """Make this the person's one authenticator, or with None turn one-time codes off."""
    TOTPDevice.objects.filter(user=user).exclude(pk=device and device.pk).delete()
    user.recovery_codes.all().delete()
    if device:
        TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True)
    record(user, AuditEntry.Action.CHANGE, changes={"one_time_codes": [not device, bool(device)]})


def lift_throttle(user: User) -> None:
    TOTPDevice.objects.filter(user=user).update(
        throttling_failure_count=0, throttling_failure_timestamp=None
    )
