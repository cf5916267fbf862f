from django.forms import BaseForm

from tests.forms.pages import filled, parse, posted_forms, summary, values

TYPED = ".//textarea | .//input[not(@type='hidden' or @type='checkbox' or @type='radio')]"


def test_every_form_is_calm_marked_guarded_and_sums_up_its_errors(client, every_page, monkeypatch):
    raised, add_error, tried = [], BaseForm.add_error, set()

    def note(form, field, error):
        add_error(form, field, error)
        raised.extend(text for texts in form.errors.values() for text in texts)

    monkeypatch.setattr(BaseForm, "add_error", note)
    for url in every_page:
        response = client.get(url)
        if response.status_code != 200 or "html" not in response["Content-Type"]:
            continue
        page = parse(response)
        assert not page.xpath("//*[@id='error-summary' or @aria-invalid='true']"), url
        if page.xpath("//*[@id='kept-typing']"):
            assert client.post(url, filled(response) | {"restored": "1"}).status_code == 200, url
        shown = response.context.get("form") or response.context.get("adminform")
        shown = getattr(shown, "form", shown)
        if getattr(getattr(shown, "instance", None), "pk", None) and shown.fields:
            assert page.xpath("//input[@name='as_opened' or @name='revision']"), url
        for form in posted_forms(page):
            for field in form.xpath(".//*[@required][starts-with(@id, 'id_')][not(@type='radio')]"):
                (label,) = page.xpath("//label[@for=$id]", id=field.get("id"))
                assert "required" in label.get("class", ""), (url, field.name)
                assert page.xpath("//template[@id='required-legend']"), url
            names = [each.name for each in form.xpath(TYPED) if each.name]
            if not names:
                continue
            raised.clear()
            response = client.post(form.action or url, values(form) | dict.fromkeys(names, "\0"))
            if not raised:
                continue
            tried.add(url)
            assert [text for text in raised if text not in summary(response)] == [], url
            after = parse(response)
            links = {href[1:] for href in after.xpath("//*[@id='error-summary']//a/@href")}
            assert links <= set(after.xpath("//@id")), url
            assert set(after.xpath("//input[@aria-invalid][@type='text']/@id")) <= links, url
    assert {"/accounts/login/", "/setup/flares/", "/admin/plants/plan/add/"} <= tried
    assert len(tried) > 30
