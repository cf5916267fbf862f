from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.utils.translation import gettext as _

from events.compliance import reminders
from events.live import following
from events.management.base import PlainCommand
from events.models import AlertAddress, Upload
from events.signoff import alerts, mail, mail_trouble


class Command(PlainCommand):
    help = "Send the notices, alerts and e-mail that are due. Safe to run often, on any server."

    def handle(self, **options: Any) -> None:
        following.follow_all()
        senders = alerts.send_soon()
        for notice in reminders.raise_all():
            self.stdout.write(f"{notice.user}: {notice.text}")
        Upload.remove_expired()
        outcome = mail.send_due()
        for sender in senders:
            sender.join()
        for address in alerts.failing(AlertAddress.objects.all()):
            self.stderr.write(
                _("Alerts are not reaching %(address)s at %(plant)s. See /mail/.")
                % {"address": address, "plant": address.plant.name}
            )
        for user, count in outcome.sent.items():
            values = {"address": user.email, "n": count}
            self.stdout.write(_("E-mailed %(address)s. Notices: %(n)s") % values)
        for user, reason in outcome.failed.items():
            values = {"address": user.email, "reason": reason}
            self.stderr.write(_("Could not e-mail %(address)s: %(reason)s") % values)
        if outcome.failed:
            raise CommandError(_("Some e-mail was not sent. Administrators see why at /mail/."))
        if not settings.EMAIL_URL:
            self.stdout.write(_("No e-mail is sent, because FLAREREPORT_EMAIL_URL is not set."))
        elif route := mail_trouble.failing_route():
            self.stdout.write(f"{_('E-mail cannot be sent.')} {route.get_fault_display()}")
        elif not outcome.sent:
            self.stdout.write(_("No e-mail was due."))
