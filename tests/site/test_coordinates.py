"""Degrees, feet and named coordinate systems, on the way in and on the way out."""

import io

import ezdxf
import numpy as np
import pytest
from helpers import assert_close, invoke, python, records
from pyproj import Geod, Transformer
from route_cases import csv, studied, worst_ut, written

from linefields.errors import InputError
from linestudy.reports.figures import site as figures
from linestudy.site.model.route import Route
from linestudy.studies.site import site

#: A system, the headings of its coordinates, DXF's code of its unit, and a place within its area.
SYSTEMS = [
    (None, "longitude,latitude", 0, (179.9995, -16.8)),
    ("EPSG:4326", "longitude,latitude", 0, (25.0, 69.5)),
    ("EPSG:25832", "east_m,north_m", 6, (11.5, 48.1)),
    ("EPSG:3857", "east_m,north_m", 6, (9.0, 60.0)),
    ("EPSG:31467", "east_m,north_m", 6, (9.2, 50.0)),  # its own first axis is the northing
    ("EPSG:27572", "east_m,north_m", 6, (2.0, 47.0)),  # its angles are grads from Paris
    ("EPSG:7415", "east_m,north_m", 6, (5.4, 52.2)),  # it has a vertical axis too
    ("EPSG:2263", "east_ftus,north_ftus", 21, (-73.9, 40.7)),
    ("epsg:2222", "east_ft,north_ft", 2, (-110.2, 33.0)),
]
TRUE = np.array([[0, 0], [0, 40], [25, 80], [6, 30]])  # three stations and a house, in m
PLAN = "east_m,north_m,section\n500000,5760000,cable\n500000,5760100,cable\n"
DEGREES = "Latitude,Longitude,section\n52.0010,9.0001,cable\n52.0040,9.0003,cable\n"


def laid_out(crs, centre, turn):
    """`TRUE` set out along geodesics, in degrees and in a system."""
    azimuths = turn + np.degrees(np.arctan2(*TRUE.T))
    start = np.tile(centre, (len(TRUE), 1)).T
    degrees = Geod(ellps="WGS84").fwd(*start, azimuths, np.hypot(*TRUE.T))[:2]
    own = Transformer.from_crs(4326, crs or 4326, always_xy=True).transform(*degrees)
    return np.transpose(degrees), np.transpose(own)


def tables(headings, places):
    route = csv(f"{headings},section", [(*place, "cable") for place in places[:3]])
    return route, csv(f"name,{headings},height_m", [("Müller", *places[3], 1)])


@pytest.mark.parametrize(("crs", "headings", "unit", "centre"), SYSTEMS)
def test_distances_are_true_and_results_come_back_in_the_system(table, crs, headings, unit, centre):
    expected = worst_ut(studied(table, *tables("east_m,north_m", TRUE)))
    degrees, own = laid_out(crs, centre, np.random.default_rng(unit).uniform(0, 360))
    route, places = tables(headings, own)
    in_degrees = tables("Lon (deg),Lat (deg)", degrees)[1]
    # A shift of datum, there and back, may move a place by a millimetre.
    assert_close(worst_ut(studied(table, route, in_degrees, crs=crs or "")), expected, 1e-3)
    study = studied(table, route, places, 5, crs=crs or "")
    assert_close(worst_ut(study), expected, 2e-4)

    files, results = study.files(), study.results()
    assert files["places.csv"].startswith("\ufeffrank,")
    row = records(files["places.csv"][1:])[0]
    assert_close([float(row[name]) for name in headings.split(",")], own[3], 1e-10)
    drawing = ezdxf.read(io.StringIO(files["zone.dxf"]))
    assert drawing.units == unit
    assert_close(list(drawing.modelspace().query("POINT")[0].dxf.location)[:2], own[3], 1e-10)
    outline = np.array(drawing.modelspace().query("LWPOLYLINE")[0].get_points("xy"))
    assert_close(study.route.b_ut(np.c_[outline, np.ones(len(outline))]), 5, 1e-3)
    assert_close(study.route.b_ut([[*results["b_peak_position"], 1]]), results["b_peak_ut"], 1e-3)
    assert (crs or "EPSG:4326").upper() in results["coordinates"]


def test_survey_feet_are_read_without_a_system(table):
    route = "Station,Easting (ftUS),Northing (ftUS),section\n"
    route += "1,2100000,700000,cable\n2,2100000,700600,cable\n"
    study = studied(table, route, "Easting (ftUS),Northing (ftUS),Height (ft)\n2100015,700300,3\n")
    assert_close(worst_ut(study), 3.286, 1e-4)
    row = records(study.files()["places.csv"])[0]
    assert (row["east_ftus"], row["east_m"]) == ("2100015.0", f"{2100015 * 1200 / 3937:.6f}")


def test_web_mercator_gives_the_distance_on_the_ellipsoid(table):
    route = "east_m,north_m,section\n1001875.42,6799963.03,cable\n1001875.42,6800287.88,cable\n"
    house = "east_m,north_m,height_m\n1001885.97,6800125.45,1\n"
    study = studied(table, route, house, crs="EPSG:3857")
    ends = Transformer.from_crs(3857, 4326, always_xy=True).transform(
        [1001875.42, 1001885.97], [6800125.45] * 2
    )
    apart = Geod(ellps="WGS84").line_length(*ends)
    section = study.route.lines[0].stations[0].section
    assert_close(worst_ut(study), section.profile([apart])["b_ut"][0], 1e-5)


@pytest.mark.parametrize(
    ("route", "places", "crs", "message"),
    [
        (PLAN, None, "EPSG:999999", "route.csv, row 2: --crs 'EPSG:999999' is not a known"),
        (PLAN, None, "+proj=utm +zone=32", "route.csv, row 2: --crs .* is not the code"),
        (PLAN, None, "EPSG:4978", "route.csv, row 2: .* do not point east and north"),
        (PLAN, None, "EPSG:5703", "route.csv, row 2: .* do not point east and north"),
        (PLAN, None, "EPSG:2053", "route.csv, row 2: .* do not point east and north"),
        (PLAN, None, "EPSG:4326", "route.csv, row 1: east and north cannot be related"),
        (PLAN, None, "EPSG:2263", "route.csv, row 1: .* head them east_ftus and north_ftus"),
        (PLAN + "5760200,500000,cable\n", None, "25832", "route.csv, row 4: .* far outside"),
        (DEGREES + "9.0004,52.0071,cable\n", None, "", "route.csv, row 4: .* more than 200 km"),
        (DEGREES, "east_m,north_m,height_m\n3,4,1\n", "", "at.csv, row 1: east and north cannot"),
        (PLAN, "lat,lon,height_m\n52,9,1\n", "", "at.csv, row 1: east and north cannot"),
        ('WKT,section\n"POINT (0 0)",cable\n"POINT (0 9)",cable\n', None, "", "row 1: .*AS_XY"),
    ],
)
def test_unusable_coordinates_get_one_message_with_file_and_row(table, route, places, crs, message):
    with pytest.raises(InputError, match=message) as caught:
        studied(table, route, places, crs=crs)
    assert "\n" not in str(caught.value)


def test_a_plain_table_may_be_in_degrees(table):
    rows = [(f"p{k}", 9.0005, round(52.001 + k * 1e-7, 7), 1) for k in range(9000)]
    path = written(table, DEGREES)
    result = invoke("points", path, table(csv("name,longitude,latitude,height_m", rows), "at.csv"))
    expected = Route.read(path).b_ut([row[1:] for row in rows])
    assert_close([float(row["b_ut"]) for row in records(result.stdout)], expected, 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("route", "crs"), [(DEGREES, ""), (PLAN, "EPSG:25832")])
def test_the_numbers_of_the_map_give_its_field_again_and_its_labels_are_apart(table, route, crs):
    study = studied(table, route, limit_ut=5, crs=crs)
    plot = figures.plan(study)
    numbers = np.loadtxt(io.StringIO(plot.csv()), delimiter=",", skiprows=1)
    assert_close(
        study.route.b_ut(np.c_[numbers[:, :2], np.ones(len(numbers))]), numbers[:, 2], 2e-4
    )
    assert {label.get_rotation() for label in plot.axes[0].get_xticklabels()} == {40}


def test_the_hillside_example_has_no_doubt_and_peaks_on_its_knoll():
    results = site("hillside", limit_ut=100)
    assert (results["doubts"], results["warnings"]) == ([], [])
    assert_close(results["b_peak_position"], [9.30456, 47.10592], 1e-6)


@pytest.mark.slow
def test_pyproj_is_loaded_only_when_it_is_needed():
    code = "import sys; from linestudy.studies.site import site; site('joint_bay', limit_ut=99)"
    assert python("-c", f"{code}; print('pyproj' in sys.modules)").stdout.strip() == "False"
