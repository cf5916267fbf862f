"""Reading and sending a page's forms as a browser would."""

from lxml import html


def parse(response):
    page = html.fromstring(response.text)
    for template in page.xpath("//form//template"):
        template.drop_tree()
    return page


def values(form):
    data = {}
    for name, value in form.form_values():
        data.setdefault(name, []).append((value or "").removeprefix("\n"))
    return data


def posted_forms(page):
    return page.xpath("//main//form[@method='post'][not(ancestor::*[@id='kept-typing'])]")


def filled(response):
    """What the page's largest form would send."""
    return max(map(values, posted_forms(parse(response))), key=len)


def summary(response):
    return " ".join(parse(response).xpath("string(//*[@id='error-summary'])").split())
