from django.contrib import admin
from django.urls import include, path
from django.views.i18n import set_language

from flarereport.demo import views as demo
from flarereport.web import guide, health

urlpatterns = [
    path("", include("events.urls")),
    path("plants/<str:control_no>/wall/simulate/", demo.simulate, name="simulate"),
    path("demo/", demo.try_it, name="try-demo"),
    path("accounts/", include("flarereport.accounts.urls")),
    path("language/", set_language, name="set_language"),
    path("setup/", include("flarereport.first_run.urls")),
    path("admin/", admin.site.urls),
    path("guide/", guide.guide, name="guide"),
    path("healthz", health.healthz, name="healthz"),
]

handler400 = "flarereport.web.errors.bad_request"
handler500 = "flarereport.web.errors.server_error"
