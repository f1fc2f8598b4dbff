"""What the model of a cross-section leaves out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import inf

from linestudy.judging.findings import Finding, InputPlace, doubt, note
from linestudy.section.table.conductor import Conductor
from linestudy.section.table.phases import three_phase_sets

from .earthing import Earthing, groups
from .soil import Soil


def load(factor: float) -> Iterator[Finding]:
    """A load factor that leaves no current."""
    if factor == 0:
        yield doubt(
            "no-load",
            "the load factor is 0, so the line carries no current and has no magnetic field",
            "give a --load-factor above 0",
            InputPlace(parameter="load_factor"),
        )


def _residual(title: str, circuit: Sequence[Conductor], soil: Soil | None) -> Iterator[Finding]:
    residual = abs(sum(c.phasor for c in circuit))
    if residual <= 0.01 * max(abs(c.current) for c in circuit):
        return
    fed = dict(enumerate(c for c in circuit if c.current))
    if len(fed) % 3 == 0 and not three_phase_sets(fed):
        identifier, outcome = "phases-not-even", "Their phases are not 120° apart"
    elif soil:
        identifier = "residual-in-earth"
        outcome = "The rest is taken to return through the earth and any bonded conductors"
    else:
        identifier = "residual-current"
        outcome = "Earth return is not modelled, so the magnetic field far away is unreliable"
    yield note(
        identifier, f"the currents of {title} do not sum to zero but to {residual:.4g} A. {outcome}"
    )


def currents(conductors: Sequence[Conductor], soil: Soil | None) -> Iterator[Finding]:
    """Currents that have no way back."""
    joined = groups(conductors)
    sizes = Counter(joined.values())
    for label in dict.fromkeys(c.circuit for c in conductors):
        title = f"circuit {label!r}" if label else "the conductors with no circuit name"
        yield from _residual(title, [c for c in conductors if c.circuit == label], soil)
        if not soil and sizes["shield", label] == 1:
            yield note(
                "lone-bonded-shield",
                f"only one shield of {title} is bonded at both ends, so it has no return path",
            )
    bare = [repr(conductors[i].name) for i in joined if conductors[i].earth_return]
    if bare and not soil:
        yield note(
            "no-soil",
            f"no soil is given, so no current can return through the earth from {', '.join(bare)}",
            "give the soil's resistivity with --soil-ohm-m",
            InputPlace(parameter="soil_ohm_m"),
        )


def earthing(
    conductors: Sequence[Conductor], given: Earthing, soil: Soil | None
) -> Iterator[Finding]:
    """Options of the earthing that have no effect, or that the model hardly covers."""
    bonded = any(c.bonding == "both_ends" for c in conductors)
    if given.earthing_ohm is not None and not bonded:
        yield note(
            "earthing-without-bonding",
            "the earthing resistance has no effect, because nothing is bonded at both ends",
            place=InputPlace(parameter="earthing_ohm"),
        )
    elif given.bonded_length_m and given.earthing_ohm is None:
        yield note(
            "length-without-earthing",
            "the bonded length has no effect, because no earthing resistance is given",
            "give --earthing-ohm",
            InputPlace(parameter="bonded_length_m"),
        )
    elif soil and bonded and (given.bonded_length_m or inf) < soil.return_depth:
        yield note(
            "short-bonded-length",
            f"the bonded length of {given.bonded_length_m:g} m is less than the depth of "
            f"{soil.return_depth:.0f} m at which current returns in this soil. The model is that "
            "of an infinite line, so the current in the earth is only an estimate",
            place=InputPlace(parameter="bonded_length_m"),
        )


def idle_conductors(
    conductors: Sequence[Conductor], charged: Sequence[Conductor], soil: Soil | None
) -> Iterator[Finding]:
    """Conductors that take no induced current, or are not among the `charged` that shape E."""
    idle = [c for c in conductors if c.exposed and not (c.energised or c.loop or c.bonding)]
    if soil and idle and any(c.current for c in conductors):
        yield note(
            "earth-wire-not-bonded",
            f"no current is induced in {', '.join(repr(c.name) for c in idle)}, because no bonding "
            "is given. An earth wire that is earthed at the towers does carry current",
            "give such a wire the bonding both_ends, a resistance and a diameter",
        )
    live = any(c.exposed and c.potential for c in conductors)
    for c in conductors:
        if live and c.exposed and c not in charged:
            finding = f"{c.name!r} has no diameter or lies on the ground, so E leaves it out"
            yield note("left-out-of-electric-field", finding)
        if c.resistance and not (c.loop or c.earth_return):
            finding = f"{c.name!r} has a resistance but no loop name, so nothing is induced in it"
            yield note("resistance-unused", finding)
