"""The test by which a fitter knows that a loop has been built as designed."""

from typing import NamedTuple

import numpy as np

from linefields.fields.arrays import Real
from linestudy.site.model.loops import Circuit
from linestudy.site.model.route import Route
from linestudy.tables.table import listed

from .specification import BuiltCore, BuiltLoop

#: The range of the current leaves out this share of the passing builds at each end.
_TAIL = 0.025
#: With fewer passing builds than this, the range is that of all builds.
_FEWEST = 100
#: The step in m by which the effect of widening an air gap is stated.
GAP_STEP = 1e-4


class Commissioning(NamedTuple):
    """A loop's current in A with every circuit in service, and how to correct it."""

    loop: str
    #: The load at which these currents hold, in words.
    load: str
    expected: float
    lowest: float
    highest: float
    #: The core whose air gap acts most on it, and the change when that is widened by `GAP_STEP`.
    core: BuiltCore | None
    change: float

    @property
    def text(self) -> str:
        """The test, in sentences."""
        words = [
            f"Before the trench is filled, measure the current in loop {self.loop}. With "
            f"{self.load}, expect {self.expected:.1f} A, and accept {self.lowest:.1f} to "
            f"{self.highest:.1f} A. At another load, scale these currents in proportion."
        ]
        if self.core:
            words.append(
                "If the current is outside that range, first check each core's cable and the "
                "loop's direction through it. Then adjust the core at corner "
                f"{self.core.corner}, on cable {self.core.conductor}: widening its total air gap "
                f"by {1e3 * GAP_STEP:g} mm {'raises' if self.change > 0 else 'lowers'} the current "
                "by about "
                f"{abs(self.change):.1f} A, and narrowing it does the opposite."
            )
        else:
            words.append("It has no air gap to adjust, so otherwise check its joints and corners.")
        hidden = "a wrong phase order, nor " * bool(self.core) + "every error of position"
        words.append(f"Measure the field as well, because the current does not show {hidden}.")
        return " ".join(words)


def _load(route: Route) -> str:
    """The largest phase current of each circuit in the first case, in words."""
    loads: dict[str, float] = {}
    for wire in route.wires:
        c = wire.conductors[0]
        names = [f"circuit {c.circuit}"] * bool(c.circuit) + [wire.line] * bool(wire.line)
        name = " of ".join(names) or "the line"
        loads[name] = max(loads.get(name, 0), c.current)
    words = listed(f"{current:.4g} A in {name}" for name, current in loads.items() if current)
    return f"{words} ({route.describe_flow(0)})" if route.reversible else words


def commissioning(built: BuiltLoop, currents: Real, passes: np.ndarray) -> Commissioning:
    """The test of one loop, from its `currents` in sampled builds, and whether each passes."""
    route = built.bay.route.normal
    circuit = Circuit(route, built.loops)
    expected = float(abs(circuit.currents()[0, built.index]))
    changes = []
    for core, made in zip(built.loop.cores, built.cores, strict=True):
        wider = made.steel._replace(gap=made.steel.gap + GAP_STEP)
        scale = wider.inductance / made.steel.inductance
        scales = [scale if one == (built.index, core) else 1 for one in circuit.cores]
        changes.append((float(abs(circuit.currents(scales)[0, built.index])) - expected, made))
    change, strongest = max(changes, key=lambda one: abs(one[0]), default=(0.0, None))

    sound = currents[passes] if passes.sum() >= _FEWEST else currents
    lowest, highest = np.quantile(sound, [_TAIL, 1 - _TAIL]).tolist()
    limits = min(lowest, expected), max(highest, expected)
    return Commissioning(built.loop.name, _load(route), expected, *limits, strongest, change)
