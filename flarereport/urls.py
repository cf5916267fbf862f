from django.contrib import admin
from django.contrib.auth import views as auth
from django.urls import include, path
from django.views.i18n import set_language

from flarereport import views

urlpatterns = [
    path("", include("events.urls")),
    path("accounts/login/", views.LoginView.as_view(), name="login"),
    path("accounts/logout/", auth.LogoutView.as_view(), name="logout"),
    path("accounts/password/", auth.PasswordChangeView.as_view(success_url="/"), name="password"),
    path("language/", set_language, name="set_language"),
    path("setup/", include("flarereport.setup_urls")),
    path("admin/", admin.site.urls),
    path("healthz", views.healthz, name="healthz"),
]
