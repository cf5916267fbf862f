from django.apps import apps
from django.contrib import admin
from django.contrib.admin import apps as admin_apps


class AdminConfig(admin_apps.AdminConfig):
    default = False
    default_site = "flarereport.admin_site.AdminSite"

    def ready(self) -> None:
        super().ready()
        # Access comes from roles, so groups would grant nothing.
        admin.site.unregister(apps.get_model("auth.Group"))
        # Its pages would show an administrator other people's keys.
        admin.site.unregister(apps.get_model("otp_totp.TOTPDevice"))
        # Deleting in bulk would bypass the audit log.
        admin.site.disable_action("delete_selected")
