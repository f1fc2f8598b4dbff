import numpy as np
import pytest
from helpers import assert_close, assert_quoted
from scipy.constants import mu_0
from scipy.integrate import quad_vec

from crosschecks import buried
from linefields import choosing
from linefields.choosing import Parameters, apply, given_sizes, measures
from linefields.fields.phasors import three_phase
from linefields.papers import single_loop

#: Shields of wires have no eddy currents, so the only induced currents are those of the measure.
WIRES = Parameters(shield_type="wires")


@pytest.mark.parametrize(
    ("changes", "name", "field", "ampacity"),
    [
        ({}, "none", "41.18", 1019),
        ({}, "closer", "8.64", 888),
        ({}, "deeper", "7.77", 900),
        ({"loop_area_mm2": 120}, "cored_loop", "5.88", 924),
        ({}, "cored_loop", "5.88", 968),
        ({"loop_area_mm2": 400}, "cored_loop", "5.88", 988),
        ({}, "plate", "7.3", 1003),
        ({"plate_width_m": 3, "plate_thickness_mm": 5}, "plate", "2.8", 1010),
        # That calculation had the trefoil's lower cables at 1.5 m, and not its centre.
        ({"depth_m": 1.5 - 0.1 / np.sqrt(12)}, "trefoil", "6.31", 889),
    ],
)
def test_a_separate_calculation_with_line_sources_is_reproduced(changes, name, field, ampacity):
    found = choosing.results(WIRES.but(**changes))
    assert f"{found[f'{name}_b_ut']:.{len(field.split('.')[1])}f}" == field
    assert round(found[f"{name}_ampacity_a"]) == ampacity


def test_bonding_agrees_with_that_calculation_to_within_the_shields_temperature():
    found = choosing.results(WIRES)
    # It did not record that temperature; 2 K changes the field by 0.3 %.
    assert found["bonding_b_ut"] == pytest.approx(28.95, rel=3e-3)
    assert found["bonding_ampacity_a"] == pytest.approx(616, abs=1)


def test_the_loop_with_cores_is_that_of_its_own_chapter():
    loop, x = measures.as_single_loop(WIRES), np.linspace(-10, 10, 21)
    rated = apply(WIRES, "cored_loop", given_sizes(WIRES)["cored_loop"])
    current = single_loop.induced_current(loop, single_loop.passive_cores(loop), passive=True)
    assert_close(rated.field_ut(x), 1e6 * single_loop.field(loop, current, x), 1e-9)
    assert choosing.added_loss(rated) == pytest.approx(2 * single_loop.loop_loss(loop))


def test_a_loop_that_no_cores_can_drive_has_no_results():
    case = Parameters(spacing_m=3)
    found = choosing.results(case)
    assert {key for key in found if found[key] is None} == {k for k in found if "cored" in k}
    assert "cores" not in choosing.summary(case, found)


def test_each_plain_loop_returns_its_own_current():
    currents = apply(WIRES, "plain_loops", 3).currents[-6:]
    assert_close(currents[::2], -currents[1::2], 1e-9)


@pytest.mark.parametrize(("thickness", "lift"), [(1, 0.3), (3, 0.1), (3, 1.2), (10, 0.8)])
def test_a_wide_plate_tends_to_the_infinite_sheet(thickness, lift):
    case, x = WIRES.but(plate_thickness_mm=thickness, plate_lift_m=lift), np.array([0, 0.7, 2])
    b = np.pi * 50 * mu_0 * 35e3 * thickness

    def wave(k):
        angles = k * (x[:, None] - case.cables[:, 0])
        passed = k / (k + 1j * b) * np.exp(-2 * k)
        return passed * np.array([np.cos(angles), np.sin(angles)]) @ three_phase(1000)

    sheet = 1e6 * mu_0 / (2 * np.pi) * np.linalg.norm(quad_vec(wave, 0, 20)[0], axis=0)
    assert_close(apply(case, "plate", 20).field_ut(x), sheet, 5e-3)


@pytest.mark.slow
def test_the_strips_match_finite_elements_for_a_foil_of_the_same_conductance():
    x, rated = np.linspace(-10, 10, 101), apply(WIRES, "plate", 2)
    field, loss = buried.plate(WIRES.but(plate_thickness_mm=0.3, plate_ms_per_m=350), x)
    # What is left is of the order of the foil's thickness over its lift.
    assert_close(rated.field_ut(x), field, 2e-3)
    assert choosing.added_loss(rated) == pytest.approx(loss, rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("width", "thickness"), [(2, 3), (3, 5), (2, 12)])
def test_the_thin_sheet_overstates_the_field_of_a_real_plate_as_the_text_says(width, thickness):
    case, x = WIRES.but(plate_width_m=width, plate_thickness_mm=thickness), np.linspace(-3, 3, 301)
    rated, (field, loss) = apply(case, "plate", width), buried.plate(case, x)
    ours = choosing.added_loss(rated)
    assert (rated.field_ut(x) > field).all()
    assert_quoted(
        "choosing.ipynb",
        f"| {width} m × {thickness} mm | {rated.peak_ut():.2f} µT | {field.max():.2f} µT "
        f"| {ours:.1f} W/m | {loss:.1f} W/m |",
    )


@pytest.mark.parametrize("name", choosing.MEASURES)
def test_the_peak_is_found_wherever_it_lies(name):
    case = Parameters(depth_m=0.5, height_m=0, spacing_m=0.3, plate_width_m=0.9)
    rated = apply(case, name, given_sizes(case)[name])
    assert rated.peak_ut() == pytest.approx(rated.field_ut(np.linspace(-5, 5, 5001)).max(), 1e-4)


def test_the_metal_is_the_volume_times_the_density():
    found = choosing.results(WIRES)
    metal = [found[f"{name}_metal_kg_per_m"] for name in choosing.MEASURES]
    assert metal == pytest.approx([0, 0, 0, 0, 0, 17.07, 4.267, 16.2], rel=1e-3)
    # The shield of TB 880 has a wall of 0.8 mm.
    added = measures.bonded(WIRES, 2).metal
    assert added == pytest.approx(3 * np.pi * 0.0677 * 0.0008 * 2700, rel=1e-4)
