from django.http import QueryDict

from events.forms.lab import LabForm


def test_a_proposed_lump_counts_only_once_it_is_sent_back(plant, preparer):
    posted = QueryDict(mutable=True)
    posted["lab-pasted"] = "成分\t濃度 (%)\nMethane\t90\nC5+\t10"
    asked = LabForm(plant, posted)
    asked.read(preparer)
    (question,) = asked
    assert (question.value(), asked.rows, plant.species_aliases.count()) == ("c5", [], 0)
    posted[question.html_name] = question.value()
    answered = LabForm(plant, posted)
    answered.read(preparer)
    assert {row.species.key: row.text for row in answered.rows}["c5"] == "10"
