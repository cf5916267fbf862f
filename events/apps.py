from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate
from django.utils.translation import gettext_lazy as _


class EventsConfig(AppConfig):
    name = "events"
    verbose_name = _("Monitoring, species and factors")

    def ready(self) -> None:
        import_module("events.signoff.names")
        stamps = import_module("events.models.stamps")
        pre_migrate.connect(stamps.unwatch, sender=self)
        post_migrate.connect(stamps.watch, sender=self)
