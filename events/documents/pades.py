"""PDF signatures by pyHanko. Use it through `seal`, which loads it when it is first needed."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO

from asn1crypto.x509 import Certificate as Asn1Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import PdfSignatureMetadata, PdfSigner, Signer
from pyhanko.sign.fields import MDPPerm, SigFieldSpec, SigSeedSubFilter
from pyhanko.sign.validation import SignatureCoverageLevel
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator.registry import SimpleCertificateStore

from events.documents import timestamps
from events.documents.printed import Place

_ENVELOPE_BYTES = 4096  # Ample for the signature and its attributes, without the certificates
_FIELD = "Seal"
# The cover draws the mark, in its own fonts. The signature's widget lies over it, to be clicked.
_CLEAR = StaticStampStyle(border_width=0)


@dataclass(frozen=True)
class Signature:
    intact: bool
    covers_whole_file: bool
    reason: str
    certificate: x509.Certificate


class LoadedKeySigner(Signer):
    """pyHanko's SimpleSigner parses and checks its key again for every signature, twice."""

    def __init__(self, key: rsa.RSAPrivateKey, chain: Sequence[x509.Certificate]) -> None:
        own, *issuers = (Asn1Certificate.load(link.public_bytes(Encoding.DER)) for link in chain)
        super().__init__(signing_cert=own, cert_registry=SimpleCertificateStore.from_certs(issuers))
        self.key = key
        self.chain_bytes = sum(len(link.dump()) for link in (own, *issuers))

    async def async_sign_raw(
        self, data: bytes, digest_algorithm: str, dry_run: bool = False
    ) -> bytes:
        return self.key.sign(data, padding.PKCS1v15(), hashes.SHA256())


def sign(
    pdf: bytes, signer: LoadedKeySigner, *, reason: str, place: Place | None, timestamp_url: str
) -> tuple[bytes, datetime | None]:
    """Certify the file against any change. Also gives the timestamp's time, if one was had."""
    if timestamp_url:
        service = timestamps.Service(timestamp_url)
        with suppress(timestamps.NoTimestamp):
            return _certify(pdf, signer, reason, place, service), service.stamped_at
    return _certify(pdf, signer, reason, place, None), None


def _certify(
    pdf: bytes,
    signer: LoadedKeySigner,
    reason: str,
    place: Place | None,
    service: timestamps.Service | None,
) -> bytes:
    metadata = PdfSignatureMetadata(
        field_name=_FIELD,
        reason=reason,
        md_algorithm="sha256",
        subfilter=SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=MDPPerm.NO_CHANGES,
    )
    field = None
    if place:
        left, bottom, right, top = map(round, place.box)
        field = SigFieldSpec(_FIELD, on_page=place.page, box=(left, bottom, right, top))
    certifier = PdfSigner(
        metadata, signer, timestamper=service, stamp_style=_CLEAR, new_field_spec=field
    )
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    # Unless told how many hex digits to leave room for, pyHanko signs twice to find out.
    room = _ENVELOPE_BYTES + signer.chain_bytes + (timestamps.LARGEST_TOKEN_BYTES if service else 0)
    # pyHanko starts an event loop, which it cannot do in a thread that is already running one.
    with ThreadPoolExecutor(1) as thread:
        output = thread.submit(certifier.sign_pdf, writer, bytes_reserved=2 * room).result()
    return bytes(output.getvalue())


def first_signature(pdf: bytes) -> Signature | None:
    """Check the arithmetic only. Trust and expiry are left out, so that old seals verify."""
    try:
        embedded = PdfFileReader(BytesIO(pdf)).embedded_signatures[0]
        digest_matches, signed_by_key = validate_sig_integrity(
            embedded.signer_info, embedded.signer_cert, "data", embedded.compute_digest()
        )
        coverage = embedded.evaluate_signature_coverage()
        return Signature(
            intact=digest_matches and signed_by_key,
            covers_whole_file=coverage == SignatureCoverageLevel.ENTIRE_FILE,
            reason=str(embedded.sig_object.get("/Reason", "")),
            certificate=x509.load_der_x509_certificate(embedded.signer_cert.dump()),
        )
    except Exception:  # A damaged file can raise nearly anything in the parser.
        return None
