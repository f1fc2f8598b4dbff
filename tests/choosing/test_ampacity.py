from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close, assert_quoted
from scipy.constants import mu_0
from scipy.special import jv

from crosschecks import buried
from linefields import choosing
from linefields.choosing import Parameters, apply, given_sizes, measures

LINE = Parameters()


@pytest.mark.parametrize(
    ("bonded", "shield_type", "rating"), [(True, "wires", 821.78), (False, "tube", 886.18)]
)
def test_the_ratings_of_tb_880(bonded, shield_type, rating):
    case = Parameters(depth_m=1, shield_type=shield_type)
    layout = replace(measures.trefoil(case, 0.0755), bonded=bonded)
    assert choosing.rate(case, layout).ampacity == pytest.approx(rating, rel=1e-3)
    assert_quoted("choosing.ipynb", f"| {rating} A |")


@pytest.mark.parametrize("changes", [{"closer_gap_mm": 0}, {"spacing_m": 0.0755}])
def test_a_reader_reaches_the_touching_trefoil_through_the_parameters(changes):
    found = choosing.results(Parameters(depth_m=1, **changes))
    assert found["trefoil_ampacity_a"] == pytest.approx(886.18, rel=1e-3)


@pytest.mark.parametrize("ohm_per_km", [0.1, 0.0283, 0.012, 0.009, 0.007, 0.004])
def test_the_skin_effect_is_that_of_a_round_wire(ohm_per_km):
    case = Parameters(conductor_ohm_per_km=ohm_per_km, conductor_limit_c=20, ambient_c=0)
    z = np.sqrt(-2j * mu_0 * 50 / (1e-3 * ohm_per_km))
    exact = 1e-3 * ohm_per_km * (z * jv(0, z) / (2 * jv(1, z))).real
    # The standard's three pieces are fits to this function.
    assert choosing.conductor_resistance(case, 100) == pytest.approx(exact, rel=0.01)


def test_without_dielectric_loss_or_warming_the_ampacity_goes_as_the_root_of_the_rise():
    steady = {"dielectric_loss_w_per_m": 0, "conductor_alpha_per_k": 0, "shield_alpha_per_k": 0}
    cool, warm = (choosing.results(Parameters(ambient_c=c, **steady)) for c in (10, 70))
    keys = [f"{name}_ampacity_a" for name in choosing.MEASURES]
    assert_close([cool[key] for key in keys], [2 * warm[key] for key in keys], 1e-9)


def test_a_layout_that_its_dielectric_loss_overheats_carries_nothing():
    case = Parameters(dielectric_loss_w_per_m=40)
    assert apply(case, "none", 0.5).ampacity > 0
    assert apply(case, "trefoil", 0.1).ampacity == 0


def test_the_shields_temperature_is_settled_closely_enough(monkeypatch):
    layouts = [measures.MEASURES[n].build(LINE, size) for n, size in given_sizes(LINE).items()]
    quick = [choosing.rate(LINE, layout).ampacity for layout in layouts]
    monkeypatch.setattr(choosing.ampacity, "_SETTLED_K", 1e-6)
    monkeypatch.setattr(choosing.ampacity, "_SHIELD_FILAMENTS", 48)
    assert_close(quick, [choosing.rate(LINE, layout).ampacity for layout in layouts], 3e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("none", "The line as it is"),
        ("closer", "Flat, 0.1 m apart"),
        ("trefoil", "Trefoil, 0.1 m apart"),
        ("deeper", "4.2 m deep"),
        ("bonding", "Bonded at both ends"),
        ("cored_loop", "The paper's loop with cores"),
        ("plate", "A plate 2 m wide"),
    ],
)
def test_line_sources_are_a_little_safer_than_finite_elements(name, row):
    rated = apply(LINE, name, given_sizes(LINE)[name])
    reference = buried.ampacity(rated)
    # Line sources leave out how a neighbour disturbs the flow of heat, of order (radius/spacing)².
    assert 0 < 1 - rated.ampacity / reference < (0.006 if name in ("closer", "trefoil") else 0.001)
    assert_quoted("choosing.ipynb", f"| {row} | {rated.ampacity:.0f} A | {reference:.0f} A |")


@pytest.mark.slow
def test_the_heat_that_a_plate_spreads_matches_finite_elements():
    plain = apply(LINE, "plate", 2)
    spreading = apply(Parameters(plate_w_per_m_k=230), "plate", 2).ampacity
    reference = buried.ampacity(plain, plate_conducts=True)
    assert spreading == pytest.approx(reference, rel=2e-3)  # the effect itself is 13e-3
    assert_quoted(
        "choosing.ipynb",
        f"from {plain.ampacity:.0f} A to {spreading:.0f} A, "
        f"and finite elements give {reference:.0f} A",
    )
