from contextlib import closing

from django.db import Error, connection
from django.http import HttpRequest, HttpResponse

CONNECT_SECONDS = 2


def healthz(request: HttpRequest) -> HttpResponse:
    # A connection of its own, because one that was kept can hang on a database that is gone.
    probe = connection.copy()
    if probe.vendor == "postgresql":
        probe.settings_dict["OPTIONS"]["connect_timeout"] = CONNECT_SECONDS
    try:
        with closing(probe), probe.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return HttpResponse("database unavailable\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
