from fmdesk.model.naming import listed


def test_names_with_commas_are_kept_apart():
    assert listed(["Lee, Ann", "Ray, Bob", "Dahl, Zoë"]) == "Lee, Ann; Ray, Bob and Dahl, Zoë"
    assert listed(["Ann", "Bob", "1,200 others"]) == "Ann, Bob and 1,200 others"
