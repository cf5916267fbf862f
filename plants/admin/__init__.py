from plants.admin.people import PersonAdmin
from plants.admin.roles import MembershipAdmin

__all__ = ["MembershipAdmin", "PersonAdmin"]
