"""Asking Active Directory. Only this module imports python-ldap, and it is loaded on first use."""

import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from typing import Any

import ldap
from django.conf import settings
from ldap.filter import filter_format

from plants import clock

SECONDS = 4
PERSON = "(&(objectClass=user)(sAMAccountName=%s))"
# Active Directory keeps "disabled" in the first, and works the other two out in the second.
FLAGS, COMPUTED_FLAGS = "userAccountControl", "msDS-User-Account-Control-Computed"
DISABLED, LOCKED_OUT, PASSWORD_EXPIRED = 0x2, 0x10, 0x800000
WINDOWS_EPOCH = datetime(1601, 1, 1, tzinfo=UTC)


def accepts(username: str, password: str) -> bool:
    """Raises ConnectionError when the directory cannot say."""
    # A bind with no password succeeds, as nobody (RFC 4513, 5.1.2).
    if not password:
        return False
    with _connected() as connection:
        wanted = ["sAMAccountName", "accountExpires", FLAGS, COMPUTED_FLAGS]
        query = filter_format(PERSON, [username])
        found = connection.search_s(settings.LDAP_BASE, ldap.SCOPE_SUBTREE, query, wanted)
        people = [(dn, ldap.cidict.cidict(entry)) for dn, entry in found if dn]  # No referrals
        if len(people) != 1:
            return False
        dn, entry = people[0]
        # The search also ignores accents and widths, which would give one person two accounts.
        if entry["sAMAccountName"][0].decode().lower() != username.lower() or _is_barred(entry):
            return False
        try:
            connection.simple_bind_s(dn, password)
        except ldap.INVALID_CREDENTIALS:
            return False
        return True


def try_settings() -> None:
    with _connected() as connection:
        connection.search_s(settings.LDAP_BASE, ldap.SCOPE_BASE, attrlist=["objectClass"])


def _is_barred(entry: Any) -> bool:
    if FLAGS not in entry:
        raise ConnectionError(f"FLAREREPORT_LDAP_USER may not read {FLAGS}")
    flags, computed, expires = (
        int(entry.get(name, [0])[0]) for name in (FLAGS, COMPUTED_FLAGS, "accountExpires")
    )
    now = (clock.now() - WINDOWS_EPOCH) // timedelta(microseconds=1) * 10  # In steps of 100 ns
    is_flagged = (flags | computed) & (DISABLED | LOCKED_OUT | PASSWORD_EXPIRED)
    return bool(is_flagged) or 0 < expires <= now


@contextmanager
def _connected() -> Iterator[Any]:
    """Encrypted, verified, and bound as the account that looks people up."""
    authorities = settings.LDAP_CA_FILE or ssl.get_default_verify_paths().cafile
    try:
        connection = ldap.initialize(settings.LDAP_URL)
        try:
            connection.timeout = SECONDS
            connection.set_option(ldap.OPT_TIMEOUT, SECONDS)
            connection.set_option(ldap.OPT_NETWORK_TIMEOUT, SECONDS)
            # Without it libldap waits for ever on a TLS handshake that gets no answer.
            connection.set_option(ldap.OPT_CONNECT_ASYNC, ldap.OPT_ON)
            connection.set_option(ldap.OPT_REFERRALS, 0)
            connection.set_option(ldap.OPT_X_TLS_REQUIRE_CERT, ldap.OPT_X_TLS_DEMAND)
            connection.set_option(ldap.OPT_X_TLS_PROTOCOL_MIN, ldap.OPT_X_TLS_PROTOCOL_TLS1_2)
            if authorities:
                connection.set_option(ldap.OPT_X_TLS_CACERTFILE, authorities)
            connection.set_option(ldap.OPT_X_TLS_NEWCTX, 0)  # Applies the TLS options above.
            if not settings.LDAP_URL.lower().startswith("ldaps:"):
                connection.start_tls_s()
            connection.simple_bind_s(settings.LDAP_USER, settings.LDAP_PASSWORD)
            yield connection
        finally:
            with suppress(ldap.LDAPError):
                connection.unbind()
    except (ldap.LDAPError, ValueError) as error:
        raise ConnectionError(repr(error)) from error
