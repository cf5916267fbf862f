from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import URLPattern, path
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from events.admin.base import LockingForm
from events.models import AlertAddress
from events.signoff import alerts
from plants.admin.base import PlantRecordAdmin, administrator


class AlertAddressForm(LockingForm):
    secret_url = forms.CharField(
        label=_("Apprise URL"),
        max_length=4000,
        widget=forms.PasswordInput({"autocomplete": "new-password", "class": "vTextField"}),
        help_text=_(
            "For LINE, line://TOKEN/GROUP_ID. For Teams, the workflow's own URL. For a webhook, "
            "jsons://HOST/PATH. It is never shown again."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            field = self.fields["secret_url"]
            field.required = False
            field.help_text = gettext("Leave it empty to keep the stored URL.")

    def clean_secret_url(self) -> str:
        if url := self.cleaned_data["secret_url"]:
            self.instance.set_url(url, alerts.gateway.service_of(url))
        return str(url)


@admin.register(AlertAddress)
class AlertAddressAdmin(PlantRecordAdmin):
    """A URL makes the server call any host, so a plant's administrator may only look."""

    form = AlertAddressForm
    list_display = ["label", "plant", "service", "state"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return administrator(request).is_superuser

    has_add_permission = has_delete_permission = has_change_permission

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["service", "state"] if obj else []

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        url = ["secret_url"] if self.has_change_permission(request) else []
        return ["plant", "label", *url, *self.get_readonly_fields(request, obj)]

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        return [str(each) for each in objs], {}, set(), []  # Without every alert that it had

    @admin.display(description=_("state"))
    def state(self, address: AlertAddress) -> str:
        return render_to_string("events/mail/alert_state.html", {"address": address})

    @method_decorator(sensitive_post_parameters())
    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().changeform_view(request, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: AlertAddress, form: Any, change: bool) -> None:
        if not change:
            obj.save()
        elif form.cleaned_data["secret_url"]:
            obj.delivered_at = None
            obj.save(
                update_fields=["label", "service", "encrypted_url", "url_set_at", "delivered_at"]
            )
            alerts.retry([obj])
        else:  # A sender may be writing the rest.
            obj.save(update_fields=["label"])

    def delete_model(self, request: HttpRequest, obj: AlertAddress) -> None:
        obj.plant.lock()  # An import may be queueing an alert for it.
        obj.delete()

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.test_view)
        test = path("<object_id>/test/", view, name="events_alertaddress_test")
        return [test, *super().get_urls()]

    def test_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        address = self.get_object(request, object_id)
        if not self.has_change_permission(request):
            raise PermissionDenied
        if request.method == "POST":
            if alerts.send_test(address):
                messages.success(request, gettext("The service took it. Check that it arrived."))
            else:
                messages.error(request, f"{address.get_fault_display()} {address.detail}")
        return redirect("admin:events_alertaddress_change", address.pk)
