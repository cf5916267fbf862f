from django.urls import path

from flarereport.first_run import views

urlpatterns = [
    path("", views.start, name="setup"),
    path("claim/<token>/", views.account, name="setup-claim"),
    path("plant/", views.plant, name="setup-plant"),
    path("flares/", views.flares, name="setup-flares"),
    path("people/", views.people, name="setup-people"),
    path("plan/", views.plan, name="setup-plan"),
    path("invitations/", views.invitations, name="setup-invitations"),
]
