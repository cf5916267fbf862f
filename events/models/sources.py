"""A plant's saved answers about a kind of file, so that the next one needs none."""

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.models.meters import Quantity, shown_name
from events.rules.species import Catalogue
from plants.models import Audited, Flare, Plant

# A flow from a counter, and a flow that a person has said is not a counter's, though it only rises.
COUNTER, AMOUNTS = "counter", "amounts"


def quantity_choices(known: Catalogue) -> list[tuple[str, str]]:
    """What a tag may stand for."""
    flow, *others = ((quantity.value, str(quantity.label)) for quantity in Quantity)
    return [
        flow,
        (COUNTER, gettext("Gas flow, from a counter")),
        (AMOUNTS, gettext("Gas flow, and not a counter")),
        *others,
        *((species.key, shown_name(known, species)) for species in known),
    ]


class Source(Audited):
    LONGEST_NAME = 60

    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="sources", verbose_name=_("plant")
    )
    name = models.CharField(_("name"), max_length=LONGEST_NAME)
    kind = models.CharField(max_length=20, default="readings")  # Of import
    # What tells such a file from others: its format and its headings.
    shape = models.JSONField(default=list)
    # By the question's name. The answers about tags are `tags`.
    answers = models.JSONField(_("answers"), default=dict)

    unaudited_fields = ("kind", "shape")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "name"], name="source_once")]
        ordering = ["name"]
        verbose_name = _("source")
        verbose_name_plural = _("sources")

    def __str__(self) -> str:
        return self.name

    @property
    def headings(self) -> str:
        return ", ".join(filter(None, self.shape[1:])) or "".join(self.shape[:1]).upper()

    def remove(self) -> None:
        """Tag by tag, since a cascade would leave them out of the audit log."""
        for tag in self.tags.all():
            tag.delete()
        self.delete()


class Tag(Audited):
    """What a heading, a tag or a code in a source's files stands for."""

    source = models.ForeignKey(
        Source, models.CASCADE, related_name="tags", verbose_name=_("source")
    )
    text = models.CharField(_("heading, tag or code"), max_length=200)
    # No flare, where each row names its own.
    flare = models.ForeignKey(
        Flare, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("flare")
    )
    # As a Channel's, or COUNTER or AMOUNTS. Blank leaves the tag out.
    quantity = models.CharField(_("quantity"), max_length=60, blank=True)
    unit = models.CharField(_("unit"), max_length=30, blank=True)  # Where the file states none

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["source", "text", "flare"], name="tag_once_a_flare"),
            models.UniqueConstraint(
                fields=["source", "text"], condition=models.Q(flare=None), name="tag_once"
            ),
        ]
        ordering = ["pk"]
        verbose_name = _("tag")
        verbose_name_plural = _("tags")

    def __str__(self) -> str:
        return self.text

    @property
    def audit_plant_id(self) -> int:
        return self.source.plant_id

    @property
    def audit_subject(self) -> str:
        return self.source.audit_subject
