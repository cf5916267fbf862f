from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render

from events.models import Notice
from plants.access import UserRequest

PAGE_SIZE = 50


@login_required
def notices(request: UserRequest) -> HttpResponse:
    mine = Notice.objects.filter(user=request.user).readable()
    if request.method == "POST":
        # Only as far as the page showed, so that one which came meanwhile stays unread.
        if (newest := request.POST.get("newest", "")[:18]).isdecimal():
            mine.filter(pk__lte=int(newest)).settle()
        return redirect("notices")
    ordered = mine.alias(read=Q(read_at__isnull=False)).order_by("read", "-pk")
    page = Paginator(ordered.select_related("plant"), PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"page": page, "newest_unread": mine.unread().last()}
    return render(request, "events/notices.html", context)


@login_required
def notice(request: UserRequest, pk: int) -> HttpResponse:
    found = Notice.objects.filter(user=request.user, pk=pk).readable()
    path = get_object_or_404(found).path
    found.settle()
    return HttpResponseRedirect(path)
