"""Choosing what to import, and answering an import's questions."""

from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.documents.wording import say
from events.rules.messages import BadInput
from events.rules.parsing import clean_text
from events.tables import limits

MAX_UPLOAD_BYTES = 100 * limits.MB
MAX_PASTED_BYTES = 2 * limits.MB  # Within Django's limit on a form


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        return [super(FilesField, self).clean(file) for file in data or []]


class UploadForm(forms.Form):
    """Cleans to `contents`: each file's name and bytes."""

    files = FilesField(label=_("File"), required=False, max_length=255, widget=FilesInput)  # type: ignore[assignment]
    cells = forms.CharField(
        label=_("Or paste cells from Excel, with their header row"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 5, "wrap": "off"}),
    )

    def __init__(self, *args: Any, several: bool, takes_cells: bool) -> None:
        super().__init__(*args)
        self.most_files = (settings.DATA_UPLOAD_MAX_NUMBER_FILES or 1) if several else 1
        too_large = gettext("This is over the limit of %(limit)s MB. Split it.")
        for name, limit in (("files", MAX_UPLOAD_BYTES), ("cells", MAX_PASTED_BYTES)):
            self.fields[name].widget.attrs |= {
                "data-max-bytes": limit,
                "data-too-large": too_large % {"limit": limit // limits.MB},
            }
        self.fields["files"].widget.attrs["multiple"] = several
        if not takes_cells:
            del self.fields["cells"]

    def clean(self) -> dict[str, Any]:
        files, cells = self.cleaned_data.get("files", []), self.cleaned_data.get("cells", "")
        if self.errors:
            return {}
        if files and cells.strip():
            raise forms.ValidationError(gettext("Choose a file or paste cells, not both."))
        if cells.strip():
            return {"contents": [(gettext("Pasted cells"), cells.encode(errors="replace"))]}
        if not files:
            raise forms.ValidationError(gettext("Choose a file to import."))
        if len(files) > self.most_files:
            raise forms.ValidationError(gettext("This import takes one file at a time."))
        try:
            limits.check_size(sum(file.size for file in files), MAX_UPLOAD_BYTES)
        except BadInput as error:
            raise forms.ValidationError(say(error)) from error
        return {"contents": [(clean_text(file.name), file.read()) for file in files]}
