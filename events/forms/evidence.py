from pathlib import PurePosixPath

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext

from events.rules.parsing import clean_text

LARGEST_MB = 20
EXTENSIONS = (
    *("pdf", "png", "jpg", "jpeg", "heic", "tif", "tiff", "txt", "log", "csv"),
    *("xlsx", "xls", "ods", "docx", "doc", "odt", "pptx", "eml", "msg"),
)


def read_evidence(upload: UploadedFile) -> tuple[str, bytes]:
    """An uploaded file's name and content, or a ValidationError that names the file."""
    name = " ".join(clean_text(upload.name or "").split())
    if PurePosixPath(name).suffix.lower().removeprefix(".") not in EXTENSIONS:
        problem = gettext("%(name)s: this kind of file is not accepted. Use one of: %(kinds)s.")
    elif not upload.size:
        problem = gettext("%(name)s is empty.")
    elif upload.size > LARGEST_MB * 2**20:
        problem = gettext("%(name)s is larger than %(limit)s MB.")
    else:
        return name, upload.read()
    values = {"name": name, "kinds": ", ".join(EXTENSIONS), "limit": LARGEST_MB}
    raise forms.ValidationError(problem % values)
