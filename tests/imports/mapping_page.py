"""The mapping page as a browser with no script uses it: every field goes back as it was shown."""

from collections import defaultdict

import lxml.html
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.imports.files import as_text


class MappingPage:
    def __init__(self, client, kind="readings", address="", **files):
        sent = [SimpleUploadedFile(f"{name}.csv", as_text(rows)) for name, rows in files.items()]
        self.client = client
        upload = f"/plants/E5600001/imports/{kind}/"
        self.address = address or client.post(upload, {"files": sent}).url
        self._load(client.get(self.address))

    def _load(self, response):
        self.tree = lxml.html.fromstring(response.getvalue().decode())
        self.text = self.tree.text_content()
        return self

    def choices(self, label):
        return self.tree.xpath("//select[@aria-label=$label]", label=label)

    def set(self, label, value):
        self.choices(label)[0].value = value
        return self

    def type(self, name, value):
        self.tree.get_element_by_id("mapping").fields[f"answer-{name}"] = value
        return self

    @property
    def questions(self):
        return [each.text for each in self.tree.find_class("question")]

    def values(self):
        values = defaultdict(list)
        for name, value in self.tree.get_element_by_id("mapping").form_values():
            values[name].append(value)
        return dict.fromkeys(self.tree.xpath("//input[@type='text']/@name"), "") | values

    def refresh(self):
        return self._load(self.client.post(self.address, self.values()))

    def confirmation(self):
        return self.values() | {"confirm": self.tree.get_element_by_id("confirm").get("value")}

    def confirm(self):
        return self._load(self.client.post(self.address, self.confirmation()))
