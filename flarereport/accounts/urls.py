from django.contrib.auth.views import LogoutView
from django.urls import path

from flarereport.accounts import codes, invitations, sign_in, unsaved, views

urlpatterns = [
    path("login/", sign_in.SignIn.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("resume/", unsaved.resume, name="resume"),
    path("typing/", unsaved.keep, name="keep-typing"),
    path("password/", views.change_password, name="password"),
    path("sign-again/", views.sign_again, name="sign-again"),
    path("invite/<int:pk>/", invitations.invite, name="invite"),
    path("invitation/<token>/", invitations.accept, name="invitation"),
    path("reset/", views.ResetPassword.as_view(), name="reset-password"),
    path("reset/<uidb64>/<token>/", views.ChoosePassword.as_view(), name="choose-password"),
    path("codes/", codes.one_time_codes, name="one-time-codes"),
]
