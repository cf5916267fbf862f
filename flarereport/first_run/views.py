from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from events.admin.plans import VersionForm
from flarereport.accounts.claim import claim, is_claim_token, is_unclaimed
from flarereport.accounts.links import Link, make_link
from flarereport.first_run import forms
from flarereport.first_run.steps import first_plant, newcomers, steps, unfinished_step
from plants.admin.base import administrator
from plants.admin.people_forms import grant
from plants.models import APPROVERS, LINES, Invitation, Plan, Plant, Role

View = Callable[..., HttpResponse]


def _posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def _show(request: HttpRequest, name: str, url_name: str, **context: Any) -> HttpResponse:
    return render(request, f"setup/{name}.html", {"steps": steps(), "current": url_name} | context)


def _go_on(request: HttpRequest, url_name: str) -> HttpResponse:
    return redirect(request.path if "more" in request.POST else url_name)


def _for_superuser(view: View) -> View:
    """A step is saved whole or not at all."""

    @never_cache
    @login_required
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponse:
        if not administrator(request).is_superuser:
            raise PermissionDenied
        with transaction.atomic():
            return view(request)

    return guarded


def _with_plant(view: View) -> View:
    @_for_superuser
    @wraps(view)
    def located(request: HttpRequest) -> HttpResponse:
        plant = first_plant()
        if plant is None:
            return redirect("setup-plant")
        plant.lock()
        return view(request, plant)

    return located


@never_cache
def start(request: HttpRequest) -> HttpResponse:
    if is_unclaimed():
        return render(request, "setup/unclaimed.html")
    return _resume(request)


@login_required
def _resume(request: HttpRequest) -> HttpResponse:
    step = unfinished_step() if administrator(request).is_superuser else None
    return redirect(step.url_name if step else "home")


@never_cache
@sensitive_post_parameters()
def account(request: HttpRequest, token: str) -> HttpResponse:
    if not is_unclaimed():
        return redirect("setup")
    if not is_claim_token(token):
        return render(request, "setup/unclaimed.html", {"wrong_link": True}, status=403)
    form = forms.ClaimForm(_posted(request))
    if not form.is_valid():
        return _show(request, "account", "setup", form=form)
    user = form.chosen()
    if claim(user):
        login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect("setup")


@_for_superuser
def plant(request: HttpRequest) -> HttpResponse:
    form = forms.FirstPlantForm(_posted(request), instance=first_plant())
    if form.is_valid():
        form.save()
        return redirect("setup-flares")
    return _show(request, "plant", "setup-plant", form=form)


@_with_plant
def flares(request: HttpRequest, plant: Plant) -> HttpResponse:
    formset = forms.FlareFormSet(_posted(request), instance=plant)
    if formset.is_valid():
        formset.save()
        return _go_on(request, "setup-people")
    return _show(request, "flares", "setup-flares", formset=formset)


@_with_plant
def people(request: HttpRequest, plant: Plant) -> HttpResponse:
    user = administrator(request)
    roles = plant.memberships.select_related("user").order_by("user")
    vacant = [line for line in LINES if not roles.filter(role=line, user__is_active=True).exists()]
    rows = {"own_email": user.email}
    formset = forms.PeopleFormSet(_posted(request), prefix="people", form_kwargs=rows)
    held = user.roles_at(plant) if roles else {Role.PREPARER}
    for form, line in zip(formset, [line for line in vacant if line not in held], strict=False):
        form.initial["roles"] = [line]
    own = forms.OwnRolesForm(_posted(request), initial={"roles": list(held)})
    if formset.is_valid() and own.is_valid():
        for form in formset:
            if form.has_changed():
                grant(form.save(), plant, form.cleaned_data["roles"])
        grant(user, plant, own.cleaned_data["roles"])
        kept = [*own.cleaned_data["roles"], *APPROVERS]
        for dropped in roles.filter(user=user).exclude(role__in=kept):
            dropped.delete()
        return _go_on(request, "setup-plan")
    context = {"formset": formset, "own": own, "roles": roles, "vacant": vacant}
    return _show(request, "people", "setup-people", **context)


@_with_plant
def plan(request: HttpRequest, plant: Plant) -> HttpResponse:
    version = plant.plans.first() or Plan(plant=plant)
    form = VersionForm(_posted(request), instance=version)
    uses = forms.UsageFormSet(_posted(request), instance=version)
    measures = forms.ReductionFormSet(_posted(request), instance=version)
    if form.is_valid() and uses.is_valid() and measures.is_valid():
        for part in (form, uses, measures):
            part.save()
        if "more" in request.POST:
            return redirect(request.path)
        return redirect("setup-invitations", preserve_request=True)
    return _show(request, "plan", "setup-plan", form=form, uses=uses, measures=measures)


@_with_plant
def invitations(request: HttpRequest, plant: Plant) -> HttpResponse:
    """A reload makes no new links, which would end those that were just handed over."""
    links, uninvited = [], []
    for person in newcomers(plant):
        live = Invitation.objects.live().filter(user=person).first()
        if request.method == "POST" and not live:
            links.append(make_link(request, person))
        elif live:
            links.append(Link(live))
        else:
            uninvited.append(person)
    context = {"links": links, "uninvited": uninvited, "to_print": any(link.url for link in links)}
    return _show(request, "invitations", "setup-invitations", plant=plant, **context)
