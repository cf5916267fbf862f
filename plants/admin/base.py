"""What every admin page shares: access by role, one plant's records only, and the audit log."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import NestedObjects
from django.core.exceptions import PermissionDenied
from django.db.models import Model, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from plants.admin.fields import PlantChoiceForm, RowsFormSet
from plants.forms.kept import KeepsTyping
from plants.forms.search import SearchField
from plants.forms.stale import StaleCheck
from plants.models import Audited, AuditEntry, Membership, User

# Lists only the plants of the records shown, where the plain filter would list them all.
PLANT_FILTER = ("plant", admin.RelatedOnlyFieldListFilter)


def administrator(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def people_known_to(user: User) -> QuerySet[User]:
    if user.is_superuser:
        return User.objects.all()
    roles = Membership.objects.filter(plant__in=user.administered_plants())
    return User.objects.filter(pk__in=roles.values("user"))


def yes_or_no(value: bool) -> str:
    """In place of Django's icons, whose alternative text is always English."""
    return _("Yes") if value else _("No")


def records_that_cite(record: Model) -> list[Model]:
    collector = NestedObjects(using="default")
    collector.collect([record])
    cascaded = [row for rows in collector.model_objs.values() for row in rows if row != record]
    return [*collector.protected, *cascaded]


class RoleAdmin(admin.ModelAdmin):
    """Ignores Django's permissions: the site admits administrators, and get_queryset scopes."""

    actions: Any = None
    show_facets = admin.ShowFacets.NEVER
    empty_value_display = "—"

    def has_module_permission(self, request: HttpRequest) -> bool:
        return True

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest) -> bool:
        return True

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        found = super().get_object(request, object_id, from_field)
        if found is None:
            raise Http404
        return found

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form = super().get_form(request, obj, change, **kwargs)
        form = type(form.__name__, (KeepsTyping, StaleCheck, form), {})
        # The class is made afresh for each request.
        if issubclass(form, PlantChoiceForm):
            form.administrator = administrator(request)
        return form

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "plant":
            return db_field.formfield()  # Without the icons that open pop-up windows.
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        try:
            SearchField(required=False).clean(search_term)
        except forms.ValidationError as error:
            self.message_user(request, error.messages[0], "error")
            return queryset.none(), False
        return super().get_search_results(request, queryset, search_term)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        title = {"title": capfirst(self.opts.verbose_name_plural)}
        return super().changelist_view(request, title | (extra_context or {}))

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        """The audit log's entries, which unlike Django's hold the old and new values."""
        record, user = self.get_object(request, object_id), administrator(request)
        entries = AuditEntry.objects.filter(subject=record.audit_subject).order_by("-id")
        if isinstance(record, User):
            # Another plant's administrator may have made or changed this person.
            entries = entries.filter(
                Q(actor=None) | Q(actor__is_superuser=True) | Q(actor__in=people_known_to(user)),
                plant=None,  # Not the copies in the plants' logs
            )
        return self.page(request, record, _("History"), "admin/history.html", history=entries)

    def page(
        self, request: HttpRequest, record: Audited, title: str, template: str, **context: Any
    ) -> HttpResponse:
        """A page about one record, in the admin's frame."""
        frame = {"opts": self.opts, "original": record, "title": title, "subtitle": str(record)}
        return TemplateResponse(
            request, template, self.admin_site.each_context(request) | frame | context
        )

    def form_page(
        self, request: HttpRequest, record: Audited, title: str, form: forms.BaseForm, note: str
    ) -> HttpResponse:
        return self.page(request, record, title, "admin/form_page.html", form=form, note=note)


class PlantRecordAdmin(RoleAdmin):
    """For a model with a `plant`."""

    form = PlantChoiceForm
    list_filter = [PLANT_FILTER]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        plants = administrator(request).administered_plants()
        return super().get_queryset(request).filter(plant__in=plants)


class RowsInline(admin.options.InlineModelAdmin):
    """Whoever may open a record may edit its rows."""

    formset = RowsFormSet

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 0 if obj else 1

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    has_add_permission = has_change_permission = has_delete_permission = has_view_permission
