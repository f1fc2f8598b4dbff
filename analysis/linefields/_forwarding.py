"""Keeps working the imports of releases 0.1 and 0.2, whose modules have moved to `linestudy`.

No file stands at the old addresses. When one is imported, a module is made for it that holds the
public names of the modules that took its place, and its old names for anything that was renamed.
"""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import NamedTuple


class _Move(NamedTuple):
    #: Modules of `linestudy`.
    successors: Sequence[str]
    #: For each old name, the new one.
    renamed: Mapping[str, str] = {}


#: Each old address, with what took its place.
MOVES = {
    "linefields.chapters.report": _Move(["reports.first_release"]),
    "linefields.cli": _Move(["cli"]),
    "linefields.corridor": _Move(["section.model.corridor"]),
    "linefields.corridor.study": _Move(["studies.line"], {"Study": "LineStudy"}),
    "linefields.fields.earth": _Move(["section.model.soil"]),
    "linefields.figures.loop_design": _Move(["reports.figures.loops", "lessons.loop_figures"]),
    "linefields.figures.site_lessons": _Move(["lessons.route_figures"]),
    "linefields.figures.your_line": _Move(["reports.figures.line"]),
    "linefields.figures.your_site": _Move(["reports.figures.site"]),
    "linefields.reports": _Move([]),
    "linefields.reports.your_line": _Move(["reports.line"]),
    "linefields.reports.your_site": _Move(["reports.site", "reports.loops"]),
    "linefields.route": _Move(["site.model.route"]),
    "linefields.route.design": _Move(["design"]),
    "linefields.route.design.lessons": _Move(["lessons.loops"]),
    "linefields.route.lessons": _Move(["lessons.routes"]),
    "linefields.route.loop_table": _Move(["site.loops_table"]),
    "linefields.route.loops": _Move(["site.model.loops"]),
    "linefields.route.study": _Move(["studies.site"], {"Study": "SiteStudy"}),
    "linefields.route.survey": _Move(["site.survey.plane"]),
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self, is_package=True) if fullname in MOVES else None

    def exec_module(self, module: ModuleType) -> None:
        move, names = MOVES[module.__name__], vars(module)
        for successor in move.successors:
            for name, value in vars(import_module(f"linestudy.{successor}")).items():
                if not name.startswith("_") and not isinstance(value, ModuleType):
                    names[name] = value
        names.update({old: names[new] for old, new in move.renamed.items()})


def install() -> None:
    """Let Python find the old addresses, even where an old checkout has left their folders."""
    sys.meta_path.insert(0, _Forwarder())
