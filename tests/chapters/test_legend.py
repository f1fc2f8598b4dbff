import pytest

from linefields.figures.plot import Plot


@pytest.mark.parametrize("narrow", [False, True])
def test_a_legend_of_unequal_labels_fits_its_figure(narrow):
    labels = ["As it is", "Closer spacing", "Single loop with cores", "More depth", "Trefoil"]
    labels += ["Bonding at both ends", "Limit"]
    plot = Plot("any", narrow=narrow)
    plot.lines(("x", [0, 1]), "y", {label: [0, 1] for label in labels})
    plot.png()
    (legend,) = plot.figure.legends
    box = legend.get_window_extent()
    assert [text.get_text() for text in legend.get_texts()] == labels
    assert 0 <= box.x0 < box.x1 <= plot.figure.bbox.width
