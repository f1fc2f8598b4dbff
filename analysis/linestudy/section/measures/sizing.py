"""What a search for the size at which a measure just meets the limits needs."""

from collections.abc import Sequence
from dataclasses import replace

from linestudy.judging.verdict import Requirement
from linestudy.section.scenario import SectionScenario


def needs(present: SectionScenario) -> list[Requirement]:
    """The requirements that have a limit. If B is judged nowhere, the profile stands in."""
    settings, found = present.settings, [one for one in present.requirements if one.limit]
    if settings.limit_height is None and not present.listed:
        found[0] = replace(found[0], height=settings.height_m)
    return found


def share(scenario: SectionScenario, of: Sequence[Requirement]) -> float:
    """The highest field as a fraction of its limit."""
    return max(scenario.judge(one).share for one in of)
