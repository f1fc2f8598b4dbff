"""A coordinate system as pyproj knows it, and its relation to true metres around one point."""

import re
from functools import lru_cache

import numpy as np
from pyproj import CRS, Transformer, network
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import TransverseMercatorConversion
from pyproj.exceptions import ProjError

from linefields.fields.arrays import Real

WGS84 = "EPSG:4326"
#: Countries stretch a zone over their whole territory, so it may be left by this many degrees.
_BEYOND_ITS_AREA = 8.0


@lru_cache(maxsize=16)
def _transformer(source: CRS, target: CRS) -> Transformer:
    network.set_network_enabled(False)  # type: ignore[attr-defined]  # results must not vary
    return Transformer.from_crs(source, target, always_xy=True)


def _moved(source: CRS, target: CRS, places: Real) -> Real:
    pairs = _transformer(source, target).transform(*places.reshape(-1, 2).T)
    return np.column_stack(pairs).reshape(places.shape)


class System:
    """A projected or geographic system. ValueError says why a name gives none that can be used.

    Places have the shape (..., 2), with the east or the longitude first, in the system's unit.
    """

    def __init__(self, name: str) -> None:
        code = re.fullmatch(r"(?:([A-Za-z]+)\s*:\s*)?(\d{1,9})", name.strip())
        if not code:
            raise ValueError("is not the code of a coordinate system, such as EPSG:25832")
        self.code = f"{(code[1] or 'EPSG').upper()}:{code[2]}"
        try:
            crs = CRS(self.code)
            self._crs = crs.sub_crs_list[0] if crs.is_compound else crs.to_2d()
        except ProjError:
            raise ValueError("is not a known coordinate system") from None
        axes, self.title = self._crs.axis_info, f"{self.code} ({self._crs.name})"
        self.in_degrees = self._crs.is_geographic
        if {axis.direction for axis in axes} != {"east", "north"} or not self._crs.geodetic_crs:
            raise ValueError(
                f"is {crs.name}, whose axes do not point east and north; export latitude and "
                "longitude instead"
            )
        if self.in_degrees and axes[0].unit_name != "degree":
            raise ValueError(f"is {crs.name}, whose angles are not in degrees")
        self._geodetic = self._crs.geodetic_crs
        #: The size of its unit in m, if it is projected.
        self.unit_size = 1.0 if self.in_degrees else axes[0].unit_conversion_factor

    def from_degrees(self, places: Real) -> Real:
        """WGS 84 longitudes and latitudes in this system. A geographic one takes them as such."""
        return places if self.in_degrees else _moved(CRS(WGS84), self._crs, places)

    def to_degrees(self, places: Real) -> Real:
        """The inverse of `from_degrees`."""
        return places if self.in_degrees else _moved(self._crs, CRS(WGS84), places)

    def covers(self, places: Real) -> np.ndarray:
        """Whether each place lies in or near the part of the world that the system is made for."""
        longitude, latitude = np.nan_to_num(self.to_degrees(places), posinf=999, neginf=999).T
        area = self._crs.area_of_use
        west, south, east, north = area.bounds if area else (-180, -90, 180, 90)
        width = (east - west) % 360 or 360
        in_width = (longitude - west + _BEYOND_ITS_AREA) % 360 <= width + 2 * _BEYOND_ITS_AREA
        in_height = (latitude >= south - _BEYOND_ITS_AREA) & (latitude <= north + _BEYOND_ITS_AREA)
        return np.asarray(in_width & in_height)


class Projection:
    """True metres east and north of a place, by a transverse Mercator projection centred on it."""

    def __init__(self, system: System, centre: Real) -> None:
        self.system = system
        longitude, latitude = _moved(system._crs, system._geodetic, centre).tolist()
        degrees = np.degrees(system._geodetic.axis_info[0].unit_conversion_factor)  # or grads
        conversion = TransverseMercatorConversion(latitude * degrees, longitude * degrees)
        self._local = ProjectedCRS(conversion, geodetic_crs=system._geodetic)

    def to_local(self, places: Real) -> Real:
        """Places of the system in true metres."""
        return _moved(self.system._crs, self._local, places)

    def from_local(self, places: Real) -> Real:
        """The inverse of `to_local`."""
        return _moved(self._local, self.system._crs, places)
