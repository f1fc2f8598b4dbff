import numpy as np
import pytest
from helpers import assert_quoted
from rule_search import worst

from linefields import choosing
from linefields.choosing import PLACES, Parameters, apply, field_at, size_ranges, size_to_limit

LINE = Parameters()
GROUPS = (("plain_loops", "cored_loop", "plate"), ("closer", "trefoil", "deeper"), ("bonding",))


def meeting(case):
    found = {name: size_to_limit(case, name) for name in size_ranges(case)}
    return {name: sized.rated for name, sized in found.items() if sized.meets}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("name", size_ranges(LINE))
def test_a_sized_measure_meets_the_limit_and_a_milder_one_does_not(name, place):
    sized, limit = size_to_limit(LINE, name, place), choosing.limit_at(LINE, place)
    assert sized.meets == ((name, place) != ("deeper", "house"))
    assert sized.meets == (field_at(sized.rated, place) <= limit * (1 + 1e-6))
    mildest = size_ranges(LINE)[name][0]
    milder = sized.size - 1 if name == "plain_loops" else 0.99 * sized.size + 0.01 * mildest
    assert field_at(apply(LINE, name, milder), place) > limit


def test_a_limit_that_is_met_only_between_two_steps_is_found():
    steps = [
        apply(LINE, "cored_loop", share).peak_ut() for share in size_ranges(LINE)["cored_loop"]
    ]
    assert min(steps) > 5.89
    assert size_to_limit(LINE.but(limit_ut=5.89), "cored_loop").meets


def test_a_measure_that_misses_the_limit_comes_last_with_its_lowest_field():
    _, rows = choosing.comparison(LINE.but(limit_ut=3), "above")
    assert ["misses" in size for _, size, *_ in rows] == [False] * 3 + [True] * 5
    (loop,) = (row for row in rows if row[0] == "Loop with cores")
    assert loop[2] == "5.88"  # the α field


def test_a_line_within_the_limit_is_offered_no_measure():
    case = LINE.but(limit_ut=100)
    assert len(choosing.comparison(case, "above")[1]) == 1
    assert "without any measure" in choosing.summary(case, choosing.results(case))


def test_the_summary_warns_only_of_a_current_that_overheats_the_cables():
    heavy, light = LINE, LINE.but(current_a=800)
    assert "overheats" in choosing.summary(heavy, choosing.results(heavy))
    assert "overheats" not in choosing.summary(light, choosing.results(light))


def breach(spacing, depth, soil, factor):
    """By how much a measure of a later group keeps more ampacity than one of an earlier group."""
    case = Parameters(spacing_m=spacing, depth_m=depth, soil_k_m_per_w=soil)
    bare = apply(case, "none", spacing)
    case = case.but(limit_ut=bare.peak_ut() / factor, house_limit_ut=bare.house_ut() / factor)
    gaps = []
    for place in PLACES:
        sized = [[size_to_limit(case, name, place) for name in group] for group in GROUPS]
        kept = [[one.rated.ampacity for one in group if one.meets] for group in sized]
        pairs = ((0, 1), (1, 2), (0, 2))
        gaps += [later - earlier for i, j in pairs for earlier in kept[i] for later in kept[j]]
    return max(gaps)


@pytest.mark.slow
def test_the_order_of_the_three_groups_holds_over_the_stated_range():
    ranges = {"spacing": (0.3, 0.8), "depth": (1, 2), "soil": (0.7, 2.5), "factor": (2, 4)}
    assert worst(breach, 12, **ranges) < 0
    assert_quoted(
        "choosing.ipynb",
        "spacings from 0.3 to 0.8 m, depths from 1 to 2 m, soil from 0.7 to 2.5 K·m/W, "
        "and limits from a half to a quarter",
    )


@pytest.mark.slow
def test_what_the_text_says_of_the_tables_is_true():
    found = choosing.findings()
    for place in PLACES:
        assert found[f"{place}_plate_ampacity"] > found[f"{place}_cored_loop_ampacity"]
        assert round(found[f"{place}_plate_metal"] / found[f"{place}_cored_loop_metal"]) in (3, 4)
        assert min(found[f"{place}_{n}_ampacity"] for n in GROUPS[0]) > found["trench_ampacity"]
    assert found["spreading_plate_derating"] < found["above_plain_loops_derating"]
    given = choosing.results(LINE)
    paper = given["cored_loop_added_loss_w_per_m"]
    assert given["plate_added_loss_w_per_m"] < paper / 4
    assert found["above_cored_loop_loss"] / paper == pytest.approx(2 / 3, abs=0.04)
    ratios = [
        apply(LINE, "trefoil", spacing).peak_ut() / apply(LINE, "closer", spacing).peak_ut()
        for spacing in size_ranges(LINE)["closer"]
    ]
    assert_quoted("choosing.ipynb", f"{min(ratios):.2g} to {max(ratios):.2g} times the field")


@pytest.mark.slow
def test_the_conclusions_of_the_exercises_are_true():
    bays = [LINE.but(current_a=870, loop_area_mm2=area) for area in (35, 50, 70)]
    loops = [size_to_limit(bay, "cored_loop").rated for bay in bays]
    assert [rated.ampacity > 870 for rated in loops] == [False, True, True]
    for rated, cool in zip(loops[1:], (False, True), strict=True):
        places, thin = (
            rated.positions[:5],
            rated.case.but(cable_diameter_mm=2e3 * rated.case.loop_radius),
        )
        assert (20 + np.max(thin.soil(places, places[3:]) @ rated.losses) < 70) == cool

    wide, narrow = (meeting(LINE.but(limit_ut=3, spacing_m=s)) for s in (0.5, 0.25))
    assert set(wide) == {"plate", "deeper"}
    assert set(narrow) == {*wide, "plain_loops", "cored_loop"}
    assert narrow["plate"].layout.metal < wide["plate"].layout.metal
    assert max(rated.ampacity for rated in narrow.values()) < wide["plate"].ampacity

    low, high = (size_to_limit(LINE.but(plate_lift_m=lift), "plate") for lift in (0.1, 0.6))
    assert low.size < high.size
    assert 0 < low.rated.ampacity - size_to_limit(LINE, "trefoil").rated.ampacity < 10
