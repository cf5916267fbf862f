"""Calling the API as a program would."""

from django.test import Client

from events.models import Token


def bearer(plant, **fields):
    return {"Authorization": f"Bearer {Token(plant=plant, name='historian', **fields).issue()}"}


def reading(clock="08:00", value=4000, tag="A001", **changes):
    start = f"2026-03-04T{clock}+08:00"
    return {"tag": tag, "start": start, "minutes": 15, "value": value, "unit": "Nm3/h"} | changes


class Caller:
    def __init__(self, plant):
        self.client = Client(enforce_csrf_checks=True, headers=bearer(plant, can_write=True))
        self.client.cookies["django_language"] = "en"
        self.root = f"/api/v1/plants/{plant.control_no}/"

    def get(self, path, **query):
        return self.client.get(self.root + path, query)

    def send(self, body):
        return self.client.post(self.root + "readings", body, content_type="application/json")

    def post(self, *readings, **answers):
        return self.send({"readings": readings, **answers})

    def upload(self, **fields):
        return self.client.post(self.root + "files", fields)

    def flow(self):
        return self.get("days/2026-03-04").json()["flow_nm3"]


def counts(response):
    assert response.status_code == 200, response.json()
    return [response.json()[name] for name in ("added", "changed", "unchanged", "held")]


def refusals(response, status=422):
    assert response.status_code == status, response.content
    return {each["item"]: each["cause"] for each in response.json()["errors"]}
