from tests.factories import DAY, draft


def test_two_duties_are_recorded_together_and_once(post, plant, preparer, operator):
    draft(plant)
    for _ in range(2):
        post(operator, "duty", DAY, "notify", day="115/3/4", minute="830", how="電話", also="on")
    assert sorted(plant.duty_records.values_list("kind", flat=True)) == ["hotline", "notify"]
    post(operator, "duty", DAY, "notify", remove="")
    assert plant.duty_records.get().kind == "hotline"


def test_the_public_notice_marks_what_is_missing(post, plant, preparer):
    draft(plant, prevention="")
    page = post(preparer, "duty", DAY, "publish").text
    assert "發生原因：歲修後開車" in page
    assert "防止再發生之方法：（尚未填寫" in page
