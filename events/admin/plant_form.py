from datetime import date
from typing import Any

from django import forms

from events.admin.fields import RocDayField
from plants.models import Plant


class PlantForm(forms.ModelForm):
    class Meta:
        model = Plant
        fields = [
            "company",
            "name",
            "kind",
            "site_name",
            "control_no",
            "responsible_name",
            "responsible_phone",
            "authority_name",
            "authority_phone",
            "hotline_phone",
            "allows_two_lines",
            "amended_rules_from",
            "reading_stamp",
            "requires_totp",
        ]
        field_classes = {"amended_rules_from": RocDayField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # An imported plant may lack them, but every report prints them.
        self.fields["responsible_name"].required = True
        self.fields["responsible_phone"].required = True
        self.fields["amended_rules_from"].required = False

    def clean_amended_rules_from(self) -> date:
        """Left blank, it stays as it is."""
        day: date = self.cleaned_data["amended_rules_from"] or self.instance.amended_rules_from
        return day
