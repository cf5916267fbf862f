from typing import Any

from django.conf import settings
from django.contrib import admin, messages
from django.contrib.auth.forms import SetPasswordForm
from django.core.exceptions import PermissionDenied
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.decorators import method_decorator
from django.utils.html import format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from plants.admin.base import (
    RoleAdmin,
    administrator,
    people_known_to,
    yes_or_no,
)
from plants.admin.people_forms import NewPersonForm
from plants.admin.roles import MembershipAdmin, grant
from plants.models import Membership, PasswordOrigin, User

__all__ = ["MembershipAdmin", "PersonAdmin", "PlantFilter"]  # As in 0.1.0


class PlantFilter(admin.SimpleListFilter):
    title = _("plant")
    parameter_name = "plant"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        plants = administrator(request).administered_plants()
        return [(plant.control_no, str(plant)) for plant in plants]

    def queryset(self, request: HttpRequest, queryset: QuerySet[User]) -> QuerySet[User]:
        if self.value() is None:
            return queryset
        plants = administrator(request).administered_plants().filter(control_no=self.value())
        return queryset.filter(pk__in=Membership.objects.filter(plant__in=plants).values("user"))


@admin.register(User)
class PersonAdmin(RoleAdmin):
    list_display = ["username", "name", "roles_held", "email", "password_state", "active"]
    list_filter = [PlantFilter, "is_active"]
    search_fields = ["username", "name", "email"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        user = administrator(request)
        roles = Membership.objects.filter(plant__in=user.administered_plants())
        shown = Prefetch("memberships", roles.select_related("plant"), to_attr="shown_roles")
        return people_known_to(user).prefetch_related(shown)

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """Django would filter on any column, the password's hash included."""
        return lookup in ("plant", "is_active__exact")

    def has_change_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        user = administrator(request)
        if obj is None or user.is_superuser:
            return True
        elsewhere = obj.memberships.exclude(plant__in=user.administered_plants())
        return not obj.is_superuser and not elsewhere.exists()

    def may_invite(self, request: HttpRequest, person: User) -> bool:
        """A link opens the account, so a plant's administrator makes only the first."""
        user = administrator(request)
        if person == user or person.in_directory or not person.is_active:
            return False
        is_new = person.password_origin == PasswordOrigin.AWAITED and not person.last_login
        return user.is_superuser or (is_new and self.has_change_permission(request, person))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_fields(self, request: HttpRequest, obj: User | None = None) -> Any:
        if obj is None:
            offered = administrator(request).is_superuser and settings.LDAP_URL
            company = ["in_directory"] if offered else []
            return [*NewPersonForm.Meta.fields, *company, "plant", "roles"]
        user, fields = administrator(request), ["username", "name", "email", "phone", "roles_held"]
        fields.append("password_state")
        # Nobody can take away their own access.
        if obj == user or not self.has_change_permission(request, obj):
            return [*fields, "active"]
        if user.is_superuser and (settings.LDAP_URL or obj.in_directory):
            fields.append("in_directory")  # It decides whose password signs as them.
        return [*fields, "is_active", *(["is_superuser"] if user.is_superuser else [])]

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> list[str]:
        if obj is None:
            return []
        # Whoever controls these could sign as the person.
        identity = [] if administrator(request).is_superuser else ["username", "email"]
        return ["roles_held", "password_state", "active", *identity]

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        if obj is None:
            return super().get_form(request, obj, change, form=NewPersonForm, **kwargs)
        kwargs["labels"] = {
            "username": _("Username"),
            "is_superuser": _("Administrator of the installation"),
        }
        kwargs["help_texts"] = {
            "username": "",
            "is_active": _("Untick when someone leaves. Their signatures remain."),
            "is_superuser": _("Administers every plant and the factors. Gives no right to sign."),
        }
        return super().get_form(request, obj, change, **kwargs)

    @admin.display(description=_("active"), ordering="is_active")
    def active(self, person: User) -> str:
        return yes_or_no(person.is_active)

    @admin.display(description=_("Password"), ordering="password_origin")
    def password_state(self, person: User) -> str:
        if person.in_directory:
            return gettext("Kept in the company's directory")
        return person.get_password_origin_display()

    @admin.display(description=_("Roles"))
    def roles_held(self, person: Any) -> str:
        rows = [(role.plant.name, role.get_role_display()) for role in person.shown_roles]
        return format_html_join("", "<div>{} · {}</div>", rows)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        obj.save()
        if not change:
            grant(obj, form.cleaned_data["plant"], form.cleaned_data["roles"])

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        person = context["original"]
        context["may_invite"] = person and self.may_invite(request, person)
        return super().render_change_form(request, context, *args, **kwargs)

    def response_add(
        self, request: HttpRequest, obj: User, post_url_continue: str | None = None
    ) -> HttpResponse:
        if obj.has_own_password:
            return super().response_add(request, obj, post_url_continue)
        return redirect("invite", obj.pk, preserve_request=True)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.password_view)
        password = path("<object_id>/password/", view, name="plants_user_password")
        return [password, *super().get_urls()]

    @method_decorator(sensitive_post_parameters())
    def password_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        person = self.get_object(request, object_id)
        if not administrator(request).is_superuser or person.in_directory:
            raise PermissionDenied
        if person == request.user:
            return redirect("password")
        form = SetPasswordForm(person, request.POST if request.method == "POST" else None)
        if form.is_valid():
            form.save()
            messages.success(request, gettext("The password has been set."))
            return redirect("admin:plants_user_change", person.pk)
        note = gettext(
            "It opens only the page on which they change it. The log records that you set it, "
            "but not the password itself."
        )
        return self.form_page(request, person, gettext("Set a new password"), form, note)
