"""PDF signatures by pyHanko. Use it through `seal`, which loads it when it is first needed."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from io import BytesIO

from asn1crypto.x509 import Certificate as Asn1Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import PdfSignatureMetadata, Signer, sign_pdf
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.validation import SignatureCoverageLevel
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko_certvalidator.registry import SimpleCertificateStore

_ENVELOPE_BYTES = 4096  # Ample for the signature and its attributes, without the certificates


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

    async def async_sign_raw(
        self, data: bytes, digest_algorithm: str, dry_run: bool = False
    ) -> bytes:
        return self.key.sign(data, padding.PKCS1v15(), hashes.SHA256())


def sign(
    pdf: bytes, key: rsa.RSAPrivateKey, chain: Sequence[x509.Certificate], *, reason: str
) -> bytes:
    metadata = PdfSignatureMetadata(
        field_name="Seal", reason=reason, md_algorithm="sha256", subfilter=SigSeedSubFilter.PADES
    )
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    # Unless told how many hex digits to leave room for, pyHanko signs twice to find out.
    room = 2 * (_ENVELOPE_BYTES + sum(len(link.public_bytes(Encoding.DER)) for link in chain))
    # pyHanko starts an event loop, which it cannot do in a thread that is already running one.
    with ThreadPoolExecutor(1) as thread:
        signer = LoadedKeySigner(key, chain)
        output = thread.submit(sign_pdf, writer, metadata, signer, bytes_reserved=room).result()
    return output.getvalue()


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
