from datetime import date

import pytest

from plants.models import Flare, Membership, Plan, Plant, ReductionItem, Role, UsageItem, Use, User


@pytest.fixture
def east(db):
    return Plant.objects.create(company="Example Co", name="East works", control_no="X0000011")


@pytest.fixture
def west(db):
    return Plant.objects.create(company="Secret Co", name="Secret works", control_no="X0000022")


@pytest.fixture
def hire():
    def hire(username, plant, role=Role.PREPARER):
        user = User.objects.create_user(username, f"{username}@example.com", name=username.title())
        Membership.objects.create(user=user, plant=plant, role=role)
        return user

    return hire


@pytest.fixture
def keeper(client, east, hire):
    """The East works' administrator, signed in."""
    user = hire("keeper", east, Role.ADMIN)
    client.force_login(user)
    return user


@pytest.fixture
def flares(east):
    return [Flare.objects.create(plant=east, code=code) for code in ("A001", "A002", "A003")]


@pytest.fixture
def book(east):
    plan = Plan.objects.create(plant=east, effective_from=date(2025, 1, 1), reference="No. 1")
    UsageItem.objects.create(plan=plan, number="1", use=Use.EMERGENCY, description="Power cut")
    UsageItem.objects.create(plan=plan, number="2", use=Use.STARTUP, flow_nm3_per_hour=1200)
    ReductionItem.objects.create(plan=plan, number="1", text="Recover gas")
    return plan
