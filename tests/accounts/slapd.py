"""A real OpenLDAP server with TLS, and just enough schema to pass for Active Directory."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path

import ldap
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

PROGRAM = shutil.which("slapd", path=f"{os.environ['PATH']}:/usr/sbin")
BASE = "dc=corp,dc=example"
SERVICE, SERVICE_PASSWORD = f"cn=lookup,{BASE}", "$look-up secret"
TEXT = (
    "EQUALITY caseIgnoreMatch SUBSTR caseIgnoreSubstringsMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.15"
)
NUMBER = "SYNTAX 1.3.6.1.4.1.1466.115.121.1.27"
# With bind_anon_dn a bind with no password succeeds, as it does in Active Directory.
CONFIG = f"""
include /etc/ldap/schema/core.schema
attributetype ( 1.2.840.113556.1.4.221 NAME 'sAMAccountName' {TEXT} )
attributetype ( 1.2.840.113556.1.4.8 NAME 'userAccountControl' {NUMBER} )
attributetype ( 1.2.840.113556.1.4.159 NAME 'accountExpires' {NUMBER} )
attributetype ( 1.2.840.113556.1.4.1460 NAME 'msDS-User-Account-Control-Computed' {NUMBER} )
objectclass ( 1.2.840.113556.1.5.9 NAME 'user' STRUCTURAL MUST cn MAY ( userPassword $
  sAMAccountName $ userAccountControl $ accountExpires $ msDS-User-Account-Control-Computed ) )
allow bind_anon_dn
%(tls)s
database ldif
directory %(folder)s
suffix {BASE}
rootdn {SERVICE}
rootpw "{SERVICE_PASSWORD}"
"""


def write_certificates(folder, address):
    """A new authority in ca.pem, and in server.pem a certificate from it for this IP address."""
    pem, now = serialization.Encoding.PEM, datetime.now(UTC)
    ca_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))

    def certificate(name, holder, extension):
        names = map(x509.Name.from_rfc4514_string, ["CN=Test authority", f"CN={name}"])
        dates = now - timedelta(days=1), now + timedelta(days=1)
        draft = x509.CertificateBuilder(*names, holder.public_key(), len(name), *dates)
        return draft.add_extension(extension, False).sign(ca_key, hashes.SHA256()).public_bytes(pem)

    names = x509.SubjectAlternativeName([x509.IPAddress(ip_address(address))])
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    authority = certificate("Test authority", ca_key, x509.BasicConstraints(True, None))
    (folder / "ca.pem").write_bytes(authority)
    (folder / "server.pem").write_bytes(certificate("Directory", key, names) + secret)


def free_ports():
    with (
        socket.create_server(("127.0.0.1", 0)) as one,
        socket.create_server(("127.0.0.1", 0)) as two,
    ):
        return one.getsockname()[1], two.getsockname()[1]


@contextmanager
def running(certified="127.0.0.1", tls=True):
    # Ubuntu's AppArmor profile keeps slapd out of /tmp.
    with tempfile.TemporaryDirectory(dir="/var/tmp") as name:
        folder = Path(name)
        write_certificates(folder, certified)
        keys = f"TLSCertificateFile {folder}/server.pem\nTLSCertificateKeyFile {folder}/server.pem"
        (folder / "slapd.conf").write_text(CONFIG % {"folder": folder, "tls": keys if tls else ""})
        plain, secure = free_ports()
        urls = {"ldap": f"ldap://127.0.0.1:{plain}", "ldaps": f"ldaps://127.0.0.1:{secure}"}
        listen = " ".join(urls.values()) if tls else urls["ldap"]
        process = subprocess.Popen([PROGRAM, "-d0", "-f", folder / "slapd.conf", "-h", listen])
        try:
            server = Server(_connect(process, urls["ldap"]), urls, str(folder / "ca.pem"))
            server.put(BASE, objectClass="organization dcObject", o="Corp", dc="corp")
            yield server
        finally:
            process.kill()
            process.wait()


def _connect(process, url):
    for _ in range(400):
        assert process.poll() is None, "slapd did not start"
        with suppress(ldap.SERVER_DOWN):
            connection = ldap.initialize(url)
            connection.simple_bind_s(SERVICE, SERVICE_PASSWORD)
            return connection
        time.sleep(0.05)
    raise TimeoutError("slapd did not answer")


class Server:
    def __init__(self, connection, urls, authority):
        self.connection, self.urls, self.authority = connection, urls, authority

    def settings(self, scheme="ldaps"):
        return {
            "LDAP_URL": self.urls[scheme],
            "LDAP_BASE": BASE,
            "LDAP_USER": SERVICE,
            "LDAP_PASSWORD": SERVICE_PASSWORD,
            "LDAP_CA_FILE": self.authority,
        }

    def put(self, dn, objectClass, **values):
        with suppress(ldap.NO_SUCH_OBJECT):
            self.connection.delete_s(dn)
        entry = [(name, [str(value).encode()]) for name, value in values.items() if value]
        self.connection.add_s(dn, [("objectClass", objectClass.encode().split()), *entry])

    def person(self, username, password, **values):
        usual = {"sAMAccountName": username, "userPassword": password, "userAccountControl": 512}
        self.put(f"cn={username},{BASE}", "user", cn=username, **usual | values)
