from django.http import HttpRequest

from flarereport.first_run.steps import unfinished_step
from plants.models import Installation


def installation(request: HttpRequest) -> dict[str, object]:
    """Functions, so that only a template which asks pays for the query."""
    return {"is_demo": Installation.is_demo, "unfinished_setup": unfinished_step}
