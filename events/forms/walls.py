from django import forms

from events.models import Wall


class WallForm(forms.ModelForm):
    class Meta:
        model = Wall
        fields = ["name"]
