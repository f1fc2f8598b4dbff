import pytest

from linefields.chapters.display import Described
from linefields.quantities import Quantity


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (1.26583e-5, "H", "12.658 µH"),
        (-1e-6, "H", "−1 µH"),
        (2e-4, "Ω/m", "0.2 mΩ/m"),
        (5.8e7, "S/m", "58 MS/m"),
        (4547.3, "A/m", "4.5473 kA/m"),
        (0.005, "m", "5 mm"),
        (1500.0, "m", "1500 m"),
        (250000.0, "m", "250000 m"),
        (0.0, "H", "0 H"),
        (-90.0, "°", "−90°"),
        ([1e-5, -2e-7], "H", "10 µH; −0.2 µH"),
        (None, "m", "none"),
        ([], "m", "none"),
        (True, "", "yes"),
        (["One.", "Two."], "", "One. Two."),
    ],
)
def test_a_value_is_shown_in_a_sensible_unit(value, unit, text):
    assert Quantity("Name", unit=unit).text(value).replace("\u00a0", " ") == text


def test_a_table_has_words_symbol_value_and_key_and_keeps_text_as_text():
    described = {
        "pair_h": Quantity("Cores", "L_A^{*}", "H", parts=("A", "C")),
        "by": Quantity("By"),
    }
    values = {"pair_h": [1e-5, 2e-5], "by": "<b>"}
    html = Described("Result", values, described, "<i>")._repr_html_().replace("\u00a0", " ")
    assert "Cores<br><small>pair_h</small>" in html
    assert "<var>L<sub>A</sub><sup>*</sup></var></td><td>A: 10 µH; C: 20 µH" in html
    assert "<b>" not in html
    assert "<i>" not in html
