"""The plant's page, all plants, and the workbooks."""

from django.urls import path

from events.views import overview

urlpatterns = [
    path("", overview.plant, name="plant"),
    path("upkeep/", overview.plan_upkeep, name="upkeep"),
    path("workbooks/<int:year>/", overview.ledger, name="ledger-workbook"),
    path("workbooks/<int:year>/q<int:number>/", overview.quarter, name="quarter-workbook"),
]
site_patterns = [path("plants/", overview.all_plants, name="all-plants")]
