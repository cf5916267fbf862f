"""Download approved reports for the authority, and record that they were filed."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from events.compliance.outlook import Outlook
from events.compliance.time_to_file import filings
from events.documents.wording import say
from events.forms.filing import SHELVES, FilingFilter, FilingForm, SelectionForm
from events.models import Version
from events.signoff import cover_letter, filing, moves, workflow
from events.views.lookup import get_version, refuse
from plants.access import PlantRequest, plant_view

PAGE_SIZE = 100


@plant_view()
def page(request: PlantRequest) -> HttpResponseBase:
    """All the buttons post here, so that a mistake comes back with its ticks and its text."""
    everything = filing.fileable(request.plant)
    show = request.GET["show"] if request.GET.get("show") in SHELVES else "unfiled"
    found = FilingFilter({**request.GET.dict(), "show": show}, everything)
    versions = found.qs if found.is_valid() else everything.none()
    form = FilingForm(initial=request.POST.dict())
    if request.method == "POST":
        recording = "record" in request.POST
        if recording and not request.standing.prepares:
            raise PermissionDenied
        # Wider than the list, so that a report superseded meanwhile is refused by name.
        issued = Version.objects.filter(report__plant=request.plant, documents__kind="pdf")
        ordered = issued.order_by("report__day", "report__serial")
        chosen = SelectionForm(ordered, versions, request.POST).chosen()
        if not chosen.exists():
            messages.warning(request, _("Tick at least one report."))
        elif recording:
            form = FilingForm(request.POST)
            if form.is_valid():
                return _record_each(request, chosen, form)
        elif chosen.exclude(pk__in=everything.values("pk")).exists():
            messages.warning(request, _("Some of these were corrected or voided. Choose again."))
        elif "letter" not in request.POST:
            return _zip(request, chosen)
        elif chosen.count() > cover_letter.MOST_REPORTS:
            too_many = _("One letter takes at most %(n)s reports.")
            messages.warning(request, too_many % {"n": cover_letter.MOST_REPORTS})
        else:
            ids = ",".join(map(str, chosen.values_list("pk", flat=True)))
            url = reverse("cover-letter", args=[request.plant.control_no])
            return redirect(f"{url}?versions={ids}")
    listed = versions.select_related("report__plant").prefetch_related("report__flares")
    pages = Paginator(listed if show == "unfiled" else listed.reverse(), PAGE_SIZE)
    shown = pages.get_page(request.GET.get("page"))
    lone = [str(shown[0].pk)] if show == "unfiled" and pages.count == 1 else []
    context = {
        "show": show,
        "shelves": [
            (name, label, everything.filter(belongs).count())
            for name, (label, belongs) in SHELVES.items()
        ],
        "filter": found.form,
        "page": shown,
        "filings": filings(Outlook(request.plant), shown),
        "ticked": request.POST.getlist("versions") if request.POST else lone,
        "form": form,
    }
    return render(request, "events/filing.html", context)


@plant_view()
def download(request: PlantRequest) -> HttpResponseBase:
    """A day or a range of days, as ?since= and ?until=."""
    found = FilingFilter(request.GET, filing.fileable(request.plant))
    if not found.is_valid():
        messages.warning(request, " ".join(e for errors in found.errors.values() for e in errors))
    elif not found.qs.exists():
        messages.warning(request, _("There is no approved report on these dates."))
    else:
        return _zip(request, found.qs)
    return redirect("filing", request.plant.control_no)


@plant_view("prepares")
def record(request: PlantRequest, serial: int, number: int) -> HttpResponse:
    version = get_version(request, serial, number)
    if not request.POST and (reason := moves.refusal("file", request.standing, version)):
        return refuse(request, version, reason)
    recorded = {"filed_on": version.filed_on, "number": version.filing_number}
    form = FilingForm(request.POST or None, initial=recorded if version.filed_on else {})
    if form.is_valid():
        if problem := _record(request, version, form):
            form.add_error(None, problem)
        else:
            messages.success(request, _("The filing is recorded."))
            return redirect(version)
    return render(request, "events/filing/record.html", {"form": form, "version": version})


def _record(request: PlantRequest, version: Version, form: FilingForm) -> str:
    """Why it was refused, if it was."""
    try:
        workflow.record_filing(request.user, version, **form.cleaned_data)
    except moves.Refused as refusal:
        return say(refusal)
    return ""


def _record_each(
    request: PlantRequest, chosen: QuerySet[Version], form: FilingForm
) -> HttpResponse:
    versions = chosen.select_related("report__plant").prefetch_related("report__flares")
    results = [(version, _record(request, version, form)) for version in versions]
    context = {
        "filing": form.cleaned_data,
        "recorded": [version for version, problem in results if not problem],
        "refused": [(version, problem) for version, problem in results if problem],
    }
    return render(request, "events/filing/result.html", context)


def _zip(request: PlantRequest, versions: QuerySet[Version]) -> StreamingHttpResponse:
    ids, days = zip(*versions.values_list("pk", "report__day"), strict=True)
    span = "_".join(str(day) for day in sorted({min(days), max(days)}))
    name = f"{request.plant.control_no}_{span}_使用事件報告書.zip"
    response = StreamingHttpResponse(filing.stream_zip(ids), content_type="application/zip")
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    return response
