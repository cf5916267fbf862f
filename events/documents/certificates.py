"""What makes a validator reject a seal, whoever issued it. The limits are pyHanko's."""

from collections.abc import Iterator, Sequence

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtensionOID

from events.rules.messages import Message

LEAST_RSA_BITS = 2048
WEAK_HASHES = ("md5", "sha1")
# A validator must reject a certificate with a critical extension that it does not process.
UNDERSTOOD = {
    ExtensionOID.AUTHORITY_INFORMATION_ACCESS,
    ExtensionOID.AUTHORITY_KEY_IDENTIFIER,
    ExtensionOID.BASIC_CONSTRAINTS,
    ExtensionOID.CERTIFICATE_POLICIES,
    ExtensionOID.CRL_DISTRIBUTION_POINTS,
    ExtensionOID.EXTENDED_KEY_USAGE,
    ExtensionOID.FRESHEST_CRL,
    ExtensionOID.INHIBIT_ANY_POLICY,
    ExtensionOID.KEY_USAGE,
    ExtensionOID.NAME_CONSTRAINTS,
    ExtensionOID.POLICY_CONSTRAINTS,
    ExtensionOID.POLICY_MAPPINGS,
    ExtensionOID.SUBJECT_ALTERNATIVE_NAME,
    ExtensionOID.SUBJECT_KEY_IDENTIFIER,
    x509.ObjectIdentifier("1.3.6.1.5.5.7.1.3"),  # qcStatements
}


def chain(
    certificate: x509.Certificate, others: Sequence[x509.Certificate]
) -> list[x509.Certificate]:
    """The certificate and its issuers. A file may also hold strays, and issuers since renewed."""
    links = [certificate]
    while links[-1].issuer != links[-1].subject:
        issuers = [
            each for each in others if each.subject == links[-1].issuer and each not in links
        ]
        if not issuers:
            break
        links.append(max(issuers, key=lambda each: each.not_valid_after_utc))
    return links


def flaws(links: Sequence[x509.Certificate]) -> Iterator[Message]:
    try:
        if not _may_commit(links[0]):
            yield Message("its key usage does not include non-repudiation")
        for link in links:
            yield from _weaknesses(link)
    except (ValueError, UnsupportedAlgorithm, x509.DuplicateExtension):
        yield Message("it is malformed, or uses an unknown algorithm")


def _may_commit(certificate: x509.Certificate) -> bool:
    uses = [each.value for each in certificate.extensions if isinstance(each.value, x509.KeyUsage)]
    if certificate.issuer == certificate.subject:  # Trusted by hand, so only a ban counts.
        return all(use.content_commitment or use.digital_signature for use in uses)
    return any(use.content_commitment for use in uses)


def _weaknesses(link: x509.Certificate) -> Iterator[Message]:
    name, key = link.subject.rfc4514_string(), link.public_key()
    if isinstance(key, rsa.RSAPublicKey) and key.key_size < LEAST_RSA_BITS:
        yield Message(
            "the key of %(name)s has %(bits)s bits, fewer than %(least)s",
            name=name,
            bits=key.key_size,
            least=LEAST_RSA_BITS,
        )
    if link.issuer == link.subject:
        return  # A root is trusted as it is.
    if (used := link.signature_hash_algorithm) and used.name in WEAK_HASHES:
        yield Message("%(name)s was signed with %(hash)s", name=name, hash=used.name.upper())
    for each in link.extensions:
        if each.critical and each.oid not in UNDERSTOOD:
            yield Message(
                "%(name)s has the unknown critical extension %(oid)s",
                name=name,
                oid=each.oid.dotted_string,
            )
