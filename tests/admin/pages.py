"""Using the admin's forms as a browser would."""

from django.forms import CheckboxInput
from django.urls import reverse


def url(record, page="change"):
    name = f"admin:{record._meta.app_label}_{record._meta.model_name}_{page}"
    return reverse(name, args=[] if page in ("add", "changelist") else [record.pk])


def filled(*forms):
    """What a browser posts when nothing on these forms is touched."""
    fields = [field for form in forms for field in form]
    return {
        field.html_name: field.value()
        for field in fields
        if field.value() is not None
        and (field.value() or not isinstance(field.field.widget, CheckboxInput))
    }


def submit(client, address, **changes):
    context = client.get(address).context
    forms = [context["adminform"].form]
    for inline in context["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.forms]
    return client.post(address, filled(*forms) | changes)


def errors(response):
    return response.context["adminform"].form.errors


def row_errors(response):
    formset = response.context["inline_admin_formsets"][0].formset
    return str([formset.non_form_errors(), formset.errors])


def save(client, record, **changes):
    """Change a record, and give the messages on the page that follows."""
    response = submit(client, url(record), **changes)
    assert response.status_code == 302, response.context["errors"]
    return [str(each) for each in client.get(response.url).context["messages"]]
