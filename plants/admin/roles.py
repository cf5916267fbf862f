from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from plants.admin.base import PLANT_FILTER, PlantRecordAdmin, administrator
from plants.admin.fields import PlantChoiceForm
from plants.granting import ask_if_their_own, grant, offer_if_a_stranger
from plants.models import Membership, Role, RoleRequest, User

__all__ = ["GrantForm", "MembershipAdmin", "RolesField", "grant"]


class RolesField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(choices=Role.choices, **kwargs)


class GrantForm(PlantChoiceForm):
    """Takes a username rather than offering a list, which would show other plants' people."""

    username = auth_forms.UsernameField(
        label=_("Username"),
        max_length=150,
        help_text=_(
            "The exact username of someone who already has an account. "
            "Someone from another plant is asked to accept."
        ),
    )

    class Meta:
        model = Membership
        fields = ["plant", "username", "role"]

    def clean_username(self) -> str:
        username: str = self.cleaned_data["username"]
        user = User.objects.filter(username=username, is_active=True).first()
        if user is None:
            raise forms.ValidationError(gettext("No active account has exactly this username."))
        self.instance.user = user
        return username

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        plant, role = self.cleaned_data["plant"], self.cleaned_data["role"]
        if role in self.instance.user.roles_at(plant):
            self.add_error("role", gettext("This person already has this role at this plant."))


@admin.register(Membership)
class MembershipAdmin(PlantRecordAdmin):
    """A role is granted or removed, never edited, so that the log reads plainly."""

    list_display = ["user", "role", "plant"]
    list_filter = [PLANT_FILTER, "role"]
    ordering = ["plant", "user"]
    search_fields = ["user__username", "user__name"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["plant", "user", "role"] if obj else GrantForm.Meta.fields

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        if obj is None:
            kwargs["form"] = GrantForm
        return super().get_form(request, obj, change, **kwargs)

    def save_model(self, request: HttpRequest, obj: Membership, form: Any, change: bool) -> None:
        role = obj.user, obj.plant, obj.role
        if not (ask_if_their_own(*role) or offer_if_a_stranger(administrator(request), *role)):
            obj.save()

    def log_addition(self, request: HttpRequest, obj: Membership, message: Any) -> Any:
        return super().log_addition(request, obj, message) if obj.pk else None

    def response_add(
        self, request: HttpRequest, obj: Membership, post_url_continue: str | None = None
    ) -> HttpResponse:
        if obj.pk:
            return super().response_add(request, obj, post_url_continue)
        asked = RoleRequest.objects.filter(user=obj.user, plant=obj.plant, role=obj.role)
        return redirect(asked.filter(signer=None).latest("pk"))

    def response_delete(self, request: HttpRequest, obj_display: str, obj_id: int) -> HttpResponse:
        if not self.admin_site.has_permission(request):  # They gave up their own last role here.
            return redirect("home")
        messages.success(request, gettext("Removed the role %(role)s.") % {"role": obj_display})
        return redirect("admin:plants_membership_changelist")
