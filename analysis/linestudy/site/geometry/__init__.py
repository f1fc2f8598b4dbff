"""From the stations of a line to the paths of its conductors.

The local frame is Cartesian and right-handed: east, north and level, in m. A level is measured
from the ground at the start of the route, so on level ground it is the height above the ground.
"""

from .paths import ConductorPath, wire_of
from .plan import FAR, SAME_PLACE, Plan, distances, plan_of
from .stations import GroundPoint, RouteLine, Station

__all__ = [
    "FAR",
    "SAME_PLACE",
    "ConductorPath",
    "GroundPoint",
    "Plan",
    "RouteLine",
    "Station",
    "distances",
    "plan_of",
    "wire_of",
]
