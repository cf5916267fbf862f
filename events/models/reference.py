"""Constants that administrators keep: a plant's own species, and the emission factors."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from events.rules.emissions import FORM_FACTORS, Factors
from events.rules.species import Catalogue, Species
from plants.models import Audited, Plant


class PlantSpecies(Audited):
    """A species or lump that the built-in list lacks."""

    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="species", verbose_name=_("plant")
    )
    label = models.CharField(_("name on the form"), max_length=40)
    molar_mass = models.DecimalField(
        _("molar mass (kg/kmol)"),
        max_digits=9,
        decimal_places=5,
        validators=[MinValueValidator(1), MaxValueValidator(1000)],
    )
    net_heat_kj_mol = models.DecimalField(
        _("net heat of combustion (kJ/mol)"),
        max_digits=9,
        decimal_places=3,
        validators=[MinValueValidator(0)],
    )
    is_voc = models.BooleanField(
        _("counts as a VOC"),
        default=True,
        help_text=_("An organic compound that boils at or below 250 °C (Art. 2)."),
    )
    source = models.CharField(_("source of these figures"), max_length=200)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "label"], name="species_once")]
        ordering = ["label"]
        verbose_name = _("plant's own species")
        verbose_name_plural = _("plants' own species")

    def __str__(self) -> str:
        return self.label

    def clean(self) -> None:
        others = catalogue(self.plant) if self.plant_id else Catalogue()
        if (twin := others.find(self.label)) and twin.key != self.key:
            message = gettext("This name already stands for %(label)s.") % {"label": twin.label}
            raise ValidationError({"label": message})

    @property
    def key(self) -> str:
        return f"plant-{self.pk}"

    def as_species(self) -> Species:
        return Species(
            key=self.key,
            label=self.label,
            molar_mass=self.molar_mass,
            net_heat_kj_mol=self.net_heat_kj_mol,
            is_voc=self.is_voc,
            source=self.source,
        )


class SpeciesAlias(Audited):
    """How a plant's laboratory spells a species."""

    plant = models.ForeignKey(
        Plant, models.PROTECT, related_name="species_aliases", verbose_name=_("plant")
    )
    spelling = models.CharField(_("spelling"), max_length=200)
    species = models.CharField(_("species"), max_length=60)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plant", "spelling"], name="spelling_once")]
        verbose_name = _("remembered spelling")
        verbose_name_plural = _("remembered spellings")

    def __str__(self) -> str:
        return self.spelling


def catalogue(plant: Plant) -> Catalogue:
    """The built-in species and the plant's own."""
    aliases = dict(plant.species_aliases.values_list("spelling", "species"))
    return Catalogue((own.as_species() for own in plant.species.all()), aliases)


def _factor(label: Any, default: Decimal) -> "models.DecimalField[Decimal, Decimal]":
    return models.DecimalField(
        label,
        max_digits=10,
        decimal_places=5,
        default=default,
        validators=[MinValueValidator(0)],
        help_text=_("In kg per 1,000 Nm³ of waste gas."),
    )


class FactorSet(Audited):
    """Factors that replace the form's own from a date."""

    effective_from = models.DateField(_("in force from"), unique=True)
    source = models.CharField(_("source of these figures"), max_length=200)
    sox_unmeasured = _factor(_("SOx, sulfur not measured"), FORM_FACTORS.sox_unmeasured)
    sox_per_sulfur_percent = _factor(
        _("SOx per percent of sulfur"), FORM_FACTORS.sox_per_sulfur_percent
    )
    nox_base = _factor(_("NOx, base factor"), FORM_FACTORS.nox_base)
    nox_per_ammonia_percent = _factor(
        _("NOx per percent of ammonia"), FORM_FACTORS.nox_per_ammonia_percent
    )

    class Meta:
        ordering = ["-effective_from"]
        verbose_name = _("factor set")
        verbose_name_plural = _("factor sets")

    def __str__(self) -> str:
        return f"{self.effective_from} {self.source}"

    @classmethod
    def in_force(cls, day: date) -> "FactorSet | None":
        return cls.objects.filter(effective_from__lte=day).first()

    def as_factors(self) -> Factors:
        return Factors(
            sox_unmeasured=self.sox_unmeasured,
            sox_per_sulfur_percent=self.sox_per_sulfur_percent,
            nox_base=self.nox_base,
            nox_per_ammonia_percent=self.nox_per_ammonia_percent,
        )
