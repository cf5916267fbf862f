from django import forms

RESTORED = "restored"


class KeepsTyping(forms.BaseForm):
    """A long form. What is typed into it is kept until it is saved, and offered back.

    It comes back as a post with `restored`, which is never valid, so the view only shows it.
    """

    keeps_typing = True

    def is_valid(self) -> bool:
        return super().is_valid() and RESTORED not in self.data
