from typing import Any

from django.contrib.auth import views as auth
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect

from flarereport.demo import company
from flarereport.first_run import is_unclaimed


class LoginView(auth.LoginView):
    extra_context = {"demo_people": company.ACCOUNTS, "demo_password": company.PASSWORD}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return redirect("setup") if is_unclaimed() else super().dispatch(request, *args, **kwargs)


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return HttpResponse("database unavailable\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
