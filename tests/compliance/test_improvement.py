def test_an_earlier_plan_is_kept_and_its_dates_run_in_order(post, preparer, at):
    at("2026-03-04 12:00")
    assert "Due by 2026/2/28" in post(preparer, "earlier-plan", triggered_on="114/11/30").text
    page = post(preparer, "improvement-plan", 2025, triggered_on="114/11/30", filed_on="114/11/1")
    assert "It cannot be before 2025/11/30." in page.text


def test_only_months_with_figures_are_stored(post, plant, preparer, at):
    at("2026-03-04 12:00")
    post(preparer, "other-flaring", **{"voc_kg-2": "1,250"})
    assert [(m.month.month, m.voc_kg) for m in plant.other_flaring.all()] == [(2, 1250)]
