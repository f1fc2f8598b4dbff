from linefields.chapters.display import Described


def test_keys_without_a_value_are_left_out_but_zero_and_no_are_values():
    values = {"unset": None, "blank": "", "no_items": [], "zero": 0.0, "flag": False}
    shown = Described("Result", values, {}, "It is met.")
    assert repr(shown) == "It is met.\nzero (zero): 0\nflag (flag): no"
    assert "unset" not in shown._repr_html_()


def test_a_notebook_shows_the_values_unfolded():
    assert '<details class="lf-more" open>' in Described("Result", {"b": 1}, {})._repr_html_()


def test_an_empty_part_shows_nothing():
    empty = Described("Input", {"unset": None}, {})
    assert repr(empty) == empty._repr_html_().strip() == ""
