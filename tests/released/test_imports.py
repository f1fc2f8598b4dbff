"""Every module and name that a release's API page or notebooks use can still be imported."""

import pkgutil
from pathlib import Path

import pytest
from addresses import attributes, documented, imported
from helpers import python

import linestudy

SAMPLES = Path(__file__).parent / "samples"
API_PAGES = sorted(SAMPLES.glob("*/api.md"))
PAGES = [*API_PAGES, *sorted(SAMPLES.glob("*/notebooks/*.ipynb"))]

#: The ways to write an import of `name` from `module`.
FORMS = {
    "import": "import {module}; {module}.{name}",
    "from": "from {module} import {name}",
    "resolve_name": "import pkgutil; pkgutil.resolve_name('{module}.{name}')",
}


def released_imports():
    return sorted(set().union(*map(imported, PAGES), *map(documented, API_PAGES)))


def released_members():
    listed = [item for page in API_PAGES for item in documented(page).items()]
    members = {f"{address}.{member}" for address, members in listed for member in members}
    return sorted(members.union(*map(attributes, PAGES)))


def statement(form, address):
    module, _, name = address.rpartition(".")
    if form == "import" and isinstance(pkgutil.resolve_name(address), type(pkgutil)):
        return f"import {address}; {address}"
    return FORMS[form].format(module=module, name=name) if module else f"import {name}"


def test_the_names_of_both_releases_are_found():
    assert len(API_PAGES) == 2
    assert {"linefields.chapters.report", "linefields.route.study.site"} <= set(released_imports())
    assert {"linefields.route.Route.b_ut", "linefields.figures.loop_design.taper_gain"} <= set(
        released_members()
    )


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_a_new_process_makes_every_released_import_in_silence(form, tmp_path):
    program = "\n".join(statement(form, address) for address in released_imports())
    run = python("-W", "default", "-c", program, cwd=tmp_path)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")


@pytest.mark.parametrize("address", released_members())
def test_what_a_release_took_from_its_imports_is_still_there(address):
    owner, _, name = address.rpartition(".")
    assert hasattr(pkgutil.resolve_name(owner), name)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("corridor.Corridor", "Corridor"),
        ("corridor.study.Parameters", "LineSettings"),
        ("corridor.study.Study", "LineStudy"),
        ("corridor.study.assess", "assess"),
        ("route.Route", "Route"),
        ("route.study.Parameters", "SiteSettings"),
        ("route.study.Study", "SiteStudy"),
        ("route.study.site", "assess_site"),
    ],
)
def test_an_old_address_gives_the_same_object_as_the_new_one(old, new):
    assert pkgutil.resolve_name(f"linefields.{old}") is getattr(linestudy, new)


def test_a_command_that_a_release_installed_still_finds_its_function():
    assert pkgutil.resolve_name("linefields.cli:main") is pkgutil.resolve_name("linestudy.cli:main")
