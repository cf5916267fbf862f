from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class EventsConfig(AppConfig):
    name = "events"
    verbose_name = _("Monitoring, species and factors")

    def ready(self) -> None:
        import_module("events.signoff.names")
