"""What a lab's own names stand for: a known species, a new one of the plant's, or nothing."""

from hashlib import sha256

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from events.forms.fields import formfield
from events.imports.lab.questions import LEFT_OUT
from events.models import PlantSpecies, catalogue
from events.models.meters import shown_name
from events.rules.species import Catalogue, fold, proposal
from plants.models import Plant, User, acting_as

NEW, FORGET = "+", "forget"


class SpeciesForm(forms.ModelForm):
    use_required_attribute = False

    class Meta:
        model = PlantSpecies
        fields = ["label", "molar_mass", "net_heat_kj_mol", "source", "is_voc"]
        formfield_callback = formfield


def field_of(spelling: str) -> str:
    """Named after the spelling, so that an answer cannot pass to another file's row."""
    return sha256(spelling.encode()).hexdigest()[:12]


def name_field(spelling: str, known: Catalogue, answer: str) -> forms.ChoiceField:
    choices = [
        ("", _("Choose…")),
        (LEFT_OUT, _("Leave it out")),
        (NEW, _("Add it as a new species…")),
        *([(FORGET, _("Forget what it stands for"))] if known.is_remembered(spelling) else []),
        *((species.key, shown_name(known, species)) for species in known),
    ]
    offered = proposal(spelling)
    initial = answer or (offered.key if offered else "")
    return forms.ChoiceField(label=spelling, choices=choices, initial=initial, required=False)


def species_form(plant: Plant, spelling: str, posted: QueryDict) -> SpeciesForm:
    prefix = f"lab-{field_of(spelling)}"
    return SpeciesForm(
        posted if f"{prefix}-label" in posted else None,
        prefix=prefix,
        instance=PlantSpecies(plant=plant),
        initial={"label": spelling[:40]},
    )


def remember(user: User, plant: Plant, spelling: str, answer: str | SpeciesForm) -> bool:
    """Whether the answer changed what the spelling means at this plant."""
    known = catalogue(plant)
    same = [each for each in plant.species_aliases.all() if fold(each.spelling) == fold(spelling)]
    with acting_as(user):
        if answer == FORGET:
            for alias in same:
                alias.delete()
            return bool(same)
        if isinstance(answer, SpeciesForm):
            species = answer.save().as_species() if answer.is_valid() else None
        else:
            species = known.get(answer)
        if not species or species == known.find(spelling):
            return False
        stored = same[0].spelling if same else spelling
        plant.species_aliases.update_or_create(spelling=stored, defaults={"species": species.key})
    return True
