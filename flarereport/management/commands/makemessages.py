from django.core.management.commands import makemessages


class Command(makemessages.Command):
    """Also collect the messages of events.rules, which cannot import Django's gettext."""

    xgettext_options = [
        *makemessages.Command.xgettext_options,
        "--keyword=Message",
        "--keyword=BadInput",
        "--keyword=Refused",
        "--keyword=PdfError",
        "--keyword=SealError",
        "--keyword=OutOfDate",
        "--keyword=Unfit",
        "--keyword=Question:1,1t",  # A lab's Question starts with its key.
    ]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]
