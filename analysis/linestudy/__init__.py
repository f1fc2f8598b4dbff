"""Judge a line or a site against a limit, and design a shielding loop.

The names listed here are the public interface, and the book's API page describes them. Import them
from this top level, because the modules that hold them may move.

Each name is loaded when it is first used, so that a command loads only the libraries that it needs.
"""

import pkgutil
from typing import TYPE_CHECKING

_ADDRESSES = {
    "Corridor": "section.model.corridor:Corridor",
    "LineSettings": "section.settings:LineSettings",
    "LineStudy": "studies.line:LineStudy",
    "Route": "site.model.route:Route",
    "SiteSettings": "studies.site_settings:SiteSettings",
    "SiteStudy": "studies.site:SiteStudy",
    "assess": "studies.line:assess",
    "assess_site": "studies.site:site",
    "lessons": "lessons:",
    "line_figures": "chapters.line_figures:",
    "line_report": "chapters.line_report:",
    "site_figures": "chapters.site_figures:",
    "site_report": "chapters.site_report:",
}

__all__ = [
    "Corridor",
    "LineSettings",
    "LineStudy",
    "Route",
    "SiteSettings",
    "SiteStudy",
    "assess",
    "assess_site",
    "lessons",
    "line_figures",
    "line_report",
    "site_figures",
    "site_report",
]

if TYPE_CHECKING:
    from . import lessons
    from .chapters import line_figures, line_report, site_figures, site_report
    from .section.model.corridor import Corridor
    from .section.settings import LineSettings
    from .site.model.route import Route
    from .studies.line import LineStudy, assess
    from .studies.site import SiteStudy
    from .studies.site import site as assess_site
    from .studies.site_settings import SiteSettings
else:  # a type checker that saw `__getattr__` would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _ADDRESSES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return pkgutil.resolve_name(f"{__name__}.{_ADDRESSES[name]}")

    def __dir__() -> list[str]:
        return __all__
