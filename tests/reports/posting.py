"""Post the report form as a browser would, starting from what the page holds."""

from lxml import html

from tests.factories import PASSWORD


def form_data(response):
    form = html.fromstring(response.content.decode()).get_element_by_id("report")
    for template in form.findall(".//template"):
        template.drop_tree()
    data = {}
    for name, value in form.form_values():
        data.setdefault(name, []).append(value.removeprefix("\n"))
    return data


def open_form(client, version):
    return form_data(client.get(version.url("edit")))


def save(client, version, changes):
    return client.post(version.url("edit"), open_form(client, version) | changes)


def figures(client, version, changes):
    """The live figures, by field number or row prefix."""
    response = client.post(version.url("figures"), open_form(client, version) | changes)
    values = html.fromstring(response.content.decode()).xpath("//*[starts-with(@id, 'figure-')]")
    return {value.get("id").removeprefix("figure-"): value.findtext("b") for value in values}


def batch_choices(client, move):
    page = client.get(f"/plants/E5600001/reports/{move}/")
    return html.fromstring(page.text).xpath("//input[@name='chosen' and not(@disabled)]/@value")


def run_batch(client, move, chosen=None, password=PASSWORD):
    data = {"chosen": chosen or batch_choices(client, move), "password": password}
    return client.post(f"/plants/E5600001/reports/{move}/", data).getvalue().decode()
