from django.http import HttpRequest

from plants.models import Installation


def installation(request: HttpRequest) -> dict[str, object]:
    return {"is_demo": Installation.is_demo}
