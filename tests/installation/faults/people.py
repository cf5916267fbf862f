"""HTTP clients that fill in the forms they are served, with cookies and CSRF tokens."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import requests
from lxml import html

from tests.factories import PASSWORD
from tests.installation.faults.plants import PLANTS


class Person:
    def __init__(self, site, trial, role):
        self.site, self.username = site, f"{trial}-{role}"
        self.plant = f"{site.url}/plants/{PLANTS[trial]}/"
        self.browser = requests.Session()
        self.browser.trust_env = False
        self.browser.headers["Connection"] = "close"

    def sign_in(self, password=PASSWORD):
        page = self.browser.get(f"{self.site.url}/accounts/login/", timeout=90)
        return self.send(page, "username", username=self.username, password=password)

    def open(self, path):
        return self.browser.get(self.plant + path, timeout=90)

    def send(self, page, having, /, files=None, **typed):
        """Submit the page's form that has the field `having`."""
        document = html.fromstring(page.text, base_url=page.url)
        (form,) = document.xpath(f"//main//form[.//*[@name='{having}']]")
        data = dict(form.form_values()) | typed
        return self.browser.post(form.action or page.url, data, files=files, timeout=90)

    def sign(self, page):
        return self.send(page, "shown", password=PASSWORD)


def signed_in(site, trial, role):
    person = Person(site, trial, role)
    page = person.sign_in()
    assert (page.status_code, "login" in page.url) == (200, False), site.log
    return person


def at_once(act, items):
    barrier = Barrier(len(items))

    def wait_then_act(item):
        barrier.wait()
        return act(item)

    with ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(wait_then_act, items))


def text(page):
    return html.fromstring(page.text).text_content()


def first_choice(page, name):
    return html.fromstring(page.text).xpath(f"//*[@name='{name}']/@value")[0]
