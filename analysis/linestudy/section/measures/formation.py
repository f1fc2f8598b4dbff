"""Measures that lay the three cables of each circuit closer together, or in a trefoil."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from linefields.fields import search, wires
from linefields.fields.arrays import Real
from linefields.papers.bonded_shields import TREFOIL
from linestudy.section.model.corridor import Corridor
from linestudy.section.scenario import SectionScenario
from linestudy.section.table.conductor import Conductor, faults

from . import sizing
from .phasing import three_phase_circuits
from .proposal import NotApplicable, Proposal, circuit_prefix

#: In m, where the table gives no overall diameter: how much thicker than its shield a cable is
#: taken to be, and how thick with no shield given. Both are generous, so that the cables will fit.
_OVER_THE_SHIELD, _ANY_CABLE = 0.04, 0.2
_SHIELDED = f"{1e3 * _OVER_THE_SHIELD:g} mm thicker than its shield"
_UNSHIELDED = f"{1e3 * _ANY_CABLE:g} mm thick"
#: Spacings that differ by less than this factor count as equal.
_ALIKE = 1.05
_CAVEAT = (
    "Cables that lie closer together heat each other, so their ampacity must be checked. "
    "A joint bay may need the flat formation."
)


def _diameter(cable: Conductor) -> float:
    if cable.overall_diameter:
        return 2 * cable.outer_radius
    if cable.shield_radius:
        return 2 * cable.outer_radius + _OVER_THE_SHIELD
    return max(_ANY_CABLE, 2 * cable.outer_radius + _OVER_THE_SHIELD)


class _Circuit(NamedTuple):
    """Three cables. No new formation brings any of them nearer to the ground than before."""

    label: str
    members: list[int]
    places: Real
    #: The least and the greatest distance between two of them, and the least that they allow.
    spacing: float
    width: float
    diameter: float

    def _laid(self, shape: Real) -> Real:
        nearest = np.max if self.places[:, 1].max() < 0 else np.min
        across = self.places[:, 0].mean() - shape[:, 0].mean()
        up = nearest(self.places[:, 1]) - nearest(shape[:, 1])
        return np.asarray(shape + np.array([across, up]))

    def _possible(self, spacing: float) -> float:
        return min(max(spacing, self.diameter), self.spacing)

    def in_trefoil(self, spacing: float) -> Real:
        """The places of a trefoil, as near to this spacing as the cables allow, and no wider."""
        return self._laid(self._possible(spacing) * TREFOIL)

    def drawn_together(self, spacing: float) -> Real:
        """The same for the present formation."""
        return self._laid(self._possible(spacing) / self.spacing * self.places)


def _cable_circuits(line: Corridor) -> Iterator[_Circuit]:
    for label, members in three_phase_circuits(line).items():
        cables, places = [line.conductors[i] for i in members], line.positions[members]
        if not any(c.exposed or c.sag for c in cables):
            sides = wires.distances(places, places)[[0, 0, 1], [1, 2, 2]].tolist()
            diameter = max(map(_diameter, cables))
            yield _Circuit(label, members, places, min(sides), max(sides), diameter)


_Formation = Callable[[_Circuit, float], Real]


def _relaid(
    line: Corridor, circuits: Sequence[_Circuit], formation: _Formation, spacing: float
) -> list[Conductor]:
    changed = list(line.conductors)
    for circuit in circuits:
        for index, (x, y) in zip(
            circuit.members, formation(circuit, spacing).tolist(), strict=True
        ):
            changed[index] = replace(changed[index], x=x, y=y)
    return changed


def trefoil(present: SectionScenario) -> Proposal:
    """Regroup cable circuits into triangles, at their present spacing."""
    circuits = [one for one in _cable_circuits(present.line) if one.width >= _ALIKE * one.spacing]
    if not circuits:
        raise NotApplicable("It needs a circuit of three cables that is not yet a trefoil.")
    done = [
        f"{circuit_prefix(one.label)}Side {one.spacing:.3g} m, "
        f"lower pair at y = {one.in_trefoil(np.inf)[0, 1]:.3g} m."
        for one in circuits
    ]
    changed = _relaid(present.line, circuits, _Circuit.in_trefoil, np.inf)
    return Proposal(changed, " ".join(done), caveat=_CAVEAT)


def _widest(
    present: SectionScenario, circuits: Sequence[_Circuit], formation: _Formation
) -> float | None:
    """The widest spacing in m at which this formation meets the limits, to a centimetre."""
    needs = sizing.needs(present)

    @cache
    def excess(spacing: float) -> float:
        changed = _relaid(present.line, circuits, formation, spacing)
        same = np.allclose([(c.x, c.lowest) for c in changed], present.line.positions, 0, 1e-9)
        return sizing.share(present if same else present.with_conductors(changed), needs) - 1

    closest, widest = max(one.diameter for one in circuits), max(one.spacing for one in circuits)
    if excess(closest) > 0:
        return None
    # The field is nearly proportional to the spacing, so few steps are needed.
    low, high = np.array([[closest], [widest]])
    (root,) = search.roots(lambda at: np.array([excess(float(at[0]))]), low, high, 2e-3)
    spacing = max(closest, float(np.floor(100 * root)) / 100)
    if excess(spacing) > 0 or any(faults(_relaid(present.line, circuits, formation, spacing))):
        return None
    return spacing


def _enough(present: SectionScenario, circuits: Sequence[_Circuit]) -> str:
    """In words, the least change that would meet the limits, if one is needed and possible."""
    if sizing.share(present, sizing.needs(present)) <= 1:
        return ""
    if spacing := _widest(present, circuits, _Circuit.drawn_together):
        return f"In the present formation, a spacing of {spacing:.3g} m would just be enough."
    if spacing := _widest(present, circuits, _Circuit.in_trefoil):
        return f"In a trefoil, a side of {spacing:.3g} m would just be enough."
    return ""


def closer(present: SectionScenario) -> Proposal:
    """Lay each cable circuit as a trefoil of touching cables, and say how much less would do."""
    line = present.line
    if not (circuits := list(_cable_circuits(line))):
        raise NotApplicable(
            "It needs a circuit of three cables. The spacing of bare conductors is set by their "
            "insulation, which is not checked here."
        )
    cables = [line.conductors[index] for one in circuits for index in one.members]
    guesses = {
        _SHIELDED if c.shield_radius else _UNSHIELDED for c in cables if not c.overall_diameter
    }
    assumed = " or ".join(sorted(guesses))
    if assumed:
        assumed = f" The table lacks an overall diameter, so a cable is taken to be {assumed}."
    if not (circuits := [one for one in circuits if one.spacing > _ALIKE * one.diameter]):
        raise NotApplicable(f"The cables already lie as close as their size allows.{assumed}")
    done = [
        f"{circuit_prefix(one.label)}A trefoil with a side of {one.diameter:.3g} m, with "
        f"{line.conductors[one.members[1]].name} on top at y = {one.in_trefoil(0)[1, 1]:.3g} m."
        for one in circuits
    ]
    changed, enough = _relaid(line, circuits, _Circuit.in_trefoil, 0), _enough(present, circuits)
    return Proposal(changed, " ".join([*done, enough]).strip(), caveat=_CAVEAT + assumed)
