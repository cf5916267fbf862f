from plants.admin.people import MembershipAdmin, PersonAdmin
from plants.admin.plans import PlanAdmin

__all__ = ["MembershipAdmin", "PersonAdmin", "PlanAdmin"]
