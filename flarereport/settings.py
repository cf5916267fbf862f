"""Settings, all read from the environment. docs/settings.md lists them."""

import secrets
import socket
from datetime import timedelta
from functools import cache
from pathlib import Path

from django.utils.functional import lazy

from flarereport.config import environment
from flarereport.config.mail import smtp_settings
from flarereport.config.paths import ASSETS_DIR, DEFAULT_DATA_ROOT, PACKAGE_DIR
from plants.keys import read_or_create

DATA_DIR = Path(
    environment.as_typed("FLAREREPORT_DATA_DIR") or DEFAULT_DATA_ROOT / "live"
).resolve()


@cache
def _stored_secret_key() -> str:
    return read_or_create(DATA_DIR / "secret.key", lambda: secrets.token_hex(48).encode()).decode()


# Lazy, so that a command which needs no key writes nothing to disk.
SECRET_KEY = environment.as_typed("FLAREREPORT_SECRET_KEY") or lazy(_stored_secret_key, str)()
DEBUG = environment.is_on("FLAREREPORT_DEBUG")
ALLOWED_HOSTS = [
    "localhost",
    "127.0.0.1",
    "[::1]",
    socket.gethostname(),
    *environment.as_typed("FLAREREPORT_ALLOWED_HOSTS").replace(",", " ").split(),
]
WORKERS = environment.whole_number("FLAREREPORT_WORKERS", 2, least=1)
THREADS_PER_WORKER = 8

WATCH_DIR = environment.as_typed("FLAREREPORT_WATCH_DIR").strip()
REMIND_SECONDS = environment.whole_number("FLAREREPORT_REMIND_SECONDS", 60, least=0)

SEAL_FILE = environment.as_typed("FLAREREPORT_SEAL_FILE")
SEAL_PASSWORD = environment.as_typed("FLAREREPORT_SEAL_PASSWORD")
TIMESTAMP_URL = environment.service_address("FLAREREPORT_TIMESTAMP_URL")

EMAIL_URL = environment.as_typed("FLAREREPORT_EMAIL_URL")
vars().update(smtp_settings(EMAIL_URL))
# For connecting and for each command. events.signoff.smtp waits longer once the message has gone.
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = environment.as_typed("FLAREREPORT_EMAIL_FROM")
# Links in e-mail start with this, and never with a request's Host, which its sender chooses.
BASE_URL = ""
if _site := environment.site_address("FLAREREPORT_BASE_URL"):
    BASE_URL = _site.geturl()
    ALLOWED_HOSTS.append(_site.hostname or "")
if BASE_URL.startswith("https://"):
    # `serve` speaks plain HTTP, so this means a proxy in front, which must set the header.
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = BASE_URL.removeprefix("https://")
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    CSRF_TRUSTED_ORIGINS = [BASE_URL]

INSTALLED_APPS = [
    "flarereport",
    "events",
    "plants",
    "flarereport.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "crispy_forms",
    "crispy_bootstrap5",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_filters",
    "django_htmx",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "flarereport.web.middleware.choose_language",
    "events.api.errors.always_json",
    "flarereport.web.guards.refuse_early",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "flarereport.web.guards.restrict_browsers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "flarereport.accounts.sessions.time_out_gently",
    "flarereport.accounts.unsaved.keep_typing",
    "flarereport.web.middleware.tell_the_news",
    "flarereport.accounts.own_password.Insist",
    "flarereport.web.middleware.name_the_actor",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "flarereport.urls"
WSGI_APPLICATION = "flarereport.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "flarereport.first_run.context.installation",
            ],
        },
    },
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"  # For templates/django/forms
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

DATABASES = {
    "default": environment.database("DATABASE_URL")
    or {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "flarereport.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["ENGINE"] = "flarereport.sqlite3"
    # IMMEDIATE takes the write lock at BEGIN, which stands in for SELECT ... FOR UPDATE.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
else:
    # Each of the server's threads keeps a connection. psycopg's pool would add nothing to that,
    # and it makes requests wait through an outage, and for a while after it.
    DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LDAP_URL = environment.as_typed("FLAREREPORT_LDAP_URL").strip()
LDAP_BASE = environment.as_typed("FLAREREPORT_LDAP_BASE").strip()
LDAP_USER = environment.as_typed("FLAREREPORT_LDAP_USER").strip()
LDAP_PASSWORD = environment.as_typed("FLAREREPORT_LDAP_PASSWORD")
LDAP_CA_FILE = environment.as_typed("FLAREREPORT_LDAP_CA_FILE").strip()

AUTH_USER_MODEL = "plants.User"
PASSWORD_HASHERS = [
    "flarereport.accounts.hashers.Argon2",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",  # Reads what 0.1.0 stored.
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 60 * 60
SESSION_COOKIE_AGE = 60 * environment.whole_number("FLAREREPORT_IDLE_MINUTES", 30, least=1)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
OTP_TOTP_ISSUER = "flarereport"

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "flarereport.accounts.directory.DirectoryBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
AXES_SENSITIVE_PARAMETERS = ["old_password", "new_password1", "new_password2", "code"]
AXES_ENABLE_ADMIN = False
# By account alone: a whole plant reaches us from one address, which axes' check does not expect.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]

LANGUAGES = [("zh-hant", "繁體中文"), ("en", "English")]
LANGUAGE_CODE = environment.one_of("FLAREREPORT_LANGUAGE", dict(LANGUAGES), "zh-hant")
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = "flarereport.config.formats"
TIME_ZONE = "Asia/Taipei"

DATA_UPLOAD_MAX_NUMBER_FILES = 500  # A day is 96 CEMS files.

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static", ("guide", ASSETS_DIR / "docs/images")]
# Served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"refusals": {"()": "flarereport.config.logs.NoTracebackForRefusals"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "level": "WARNING", "filters": ["refusals"]}
    },
    "root": {"handlers": ["stderr"]},
}
