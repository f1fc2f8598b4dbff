"""The sampled bands of uncertainty beside the linearised estimate of the same bands."""

from linestudy.section.model.corridor import Corridor
from linestudy.section.uncertainty.bands import Band, Uncertainty
from linestudy.section.zones.profiles import centre_of
from linestudy.section.zones.zone import zone

_LIMIT = 3e-6


def bands() -> list[tuple[str, Band[float], float]]:
    """For two examples with the default tolerances: a result, its band, and its unit in SI."""
    rows = []
    for title, example in (("Overhead line", "overhead_500kv"), ("Cables", "junction_zone")):
        line = Corridor.read(example)
        found = zone(line, _LIMIT)
        assert found is not None
        reaches = (*found.distances(centre_of(line)), found.top)
        result = Uncertainty(line, height=1, limit=_LIMIT, places=[(30, 1)], zone=reaches)
        assert result.zone_right is not None
        rows += [
            (f"{title}: highest B, µT", result.peak, 1e-6),
            (f"{title}: reach of the zone, m", result.zone_right, 1.0),
            (f"{title}: B at 30 m, µT", result.places[0], 1e-6),
        ]
    return rows


def rows() -> list[tuple[str, ...]]:
    """The same as text: the result, its stated value, both bands, and the main input."""
    return [
        (
            title,
            f"{band.nominal / unit:#.3g}",
            f"{band.low / unit:#.3g} to {band.high / unit:#.3g}",
            f"{band.linear_low / unit:#.3g} to {band.linear_high / unit:#.3g}",
            band.main_input,
        )
        for title, band, unit in bands()
    ]
