from flarereport.first_run.claim import claim_token, is_unclaimed
from flarereport.first_run.steps import unfinished_step

__all__ = ["claim_token", "is_unclaimed", "unfinished_step"]
