from django.urls import path

from events.views import wall

urlpatterns = [
    path("wall/", wall.show, name="wall"),
    path("wall/set-up/", wall.set_up, name="set-up-wall"),
]
