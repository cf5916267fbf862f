def test_the_hotline_is_due_two_days_ahead(post, plant, operator, at):
    at("2026-03-04 12:00")
    for _ in range(2):
        post(operator, "add-planned", day="115/3/10", minute="800", purpose="歲修")
    assert plant.planned_flaring.count() == 1
    assert "Due by 2026/3/8 08:00" in post(operator, "planned").text
