from fmdesk.model.naming import folded, natural_key


def test_a_letter_with_a_stroke_is_sorted_and_found_as_the_plain_letter():
    names = ["Dan", "Đorđe", "Eva", "Leo", "Łukasz", "Mia", "Søren", "Sue", "Zoë"]
    assert sorted(names, key=natural_key) == names
    assert "lukasz" in folded("Łukasz Novak")
