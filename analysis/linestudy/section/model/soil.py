"""What currents in a uniform earth add to the field of long wires (Carson and Pollaczek).

The earth fills y < 0. With γ² = jωμ₀/ρ and u² = λ² + γ², one integral serves every case:

    J(x, a, b) = 2 ∫ exp(−λa − ub) cos(λx) / (λ + u) dλ,  from 0 to ∞,

where a is the sum of the heights, and b the sum of the depths, of the wire and the observer. Let d
be their distance, and D the distance from one to the mirror image of the other. In units of
μ₀I/2π, the vector potential is ln(D/d) + J if both are in the air, K₀(γd) − K₀(γD) + J if both are
in the earth, and J alone otherwise. This module returns what that adds to the −ln d of a wire in
free space. The addition is smooth, even at the wire. Displacement currents are neglected.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import mu_0

from linefields.fields.arrays import Phasors, Real, checked, require_positive

_PAIRS_PER_BLOCK = 2**13
#: The series is used up to this value of |γ| times the distance. Beyond it, its terms cancel.
_SERIES_REACH = 10.0
#: Pairs closer than this, in m, are taken to be this far apart, which avoids 0/0.
_NEAREST = 1e-4

#: Values, derivatives in x, and derivatives in y, stacked along the first axis.
Stack = Phasors


@dataclass(frozen=True)
class Soil:
    """A uniform earth of `resistivity` in Ω·m, at a `frequency` in Hz."""

    resistivity: float
    frequency: float

    def __post_init__(self) -> None:
        require_positive(resistivity=self.resistivity, frequency=self.frequency)

    @property
    def gamma(self) -> complex:
        """The propagation constant γ, in 1/m."""
        return complex(np.sqrt(2j * np.pi * self.frequency * mu_0 / self.resistivity))

    @property
    def return_depth(self) -> float:
        """Depth of the one wire that stands for the earth in Carson's first terms, in m."""
        return float(2 * np.exp(0.5 - np.euler_gamma) / abs(self.gamma))

    def inductances(self, positions: ArrayLike, points: ArrayLike) -> Phasors:
        """What the earth adds to `wires.inductances`, in H/m, shape (P, N).

        The values are complex: jω times the imaginary part is the resistance of the earth.
        """
        return np.asarray(self._addition(positions, points)[0])

    def field_per_ampere(self, positions: ArrayLike, points: ArrayLike) -> Phasors:
        """(Bx, By) of the earth's currents in T, per ampere in each wire, shape (N, P, 2)."""
        _, along_x, along_y = self._addition(positions, points)
        return np.stack([along_y.T, -along_x.T], axis=-1)

    def magnetic_field(
        self, positions: ArrayLike, currents: ArrayLike, points: ArrayLike
    ) -> Phasors:
        """What the earth adds to `wires.magnetic_field`, which has the same arguments.

        `currents` may also have shape (K, N), for K sets of currents; the result is then (K, P, 2).
        """
        sources, where = np.asarray(positions), checked("points", points, (None, 2))
        sets = np.asarray(currents, dtype=complex)
        field = np.empty((*sets.shape[:-1], len(where), 2), dtype=complex)
        step = max(1, _PAIRS_PER_BLOCK // max(1, len(sources)))
        for start in range(0, len(where), step):
            each = self.field_per_ampere(sources, where[start : start + step])
            field[..., start : start + step, :] = np.tensordot(sets, each, 1)
        return field

    def _addition(self, positions: ArrayLike, points: ArrayLike) -> Stack:
        sources = checked("positions", positions, (None, 2))
        where = checked("points", points, (None, 2))
        x, y, source_y = np.broadcast_arrays(
            where[:, :1] - sources[:, 0], where[:, 1:], sources[:, 1]
        )
        x = np.where(np.hypot(x, y - source_y) < _NEAREST, _NEAREST, x)
        flat = [values.ravel() for values in (x, y, source_y)]
        added = np.empty((3, x.size), dtype=complex)
        for start in range(0, x.size, _PAIRS_PER_BLOCK):
            block = slice(start, start + _PAIRS_PER_BLOCK)
            added[:, block] = _addition(self.gamma, *(values[block] for values in flat))
        return np.asarray(mu_0 / (2 * np.pi) * added.reshape(3, *x.shape))


def _addition(gamma: complex, x: Real, y: Real, source_y: Real) -> Stack:
    """The vector potential plus ln d, for observers at `y` and `x` to the right of their wires."""
    a = np.maximum(y, 0) + np.maximum(source_y, 0)
    b = -np.minimum(y, 0) - np.minimum(source_y, 0)
    # The cosine is the mean of two exponentials, so J is the sum of two integrals of one form.
    both = _half_integral(gamma, np.concatenate([a + 1j * x, a - 1j * x]), np.concatenate([b, b]))
    plus, minus = both[:, : len(x)], both[:, len(x) :]
    value, along_a, along_b = plus + minus
    added = np.array([value, 1j * (plus[1] - minus[1]), np.where(y < 0, -along_b, along_a)])

    # In the air the mirror image's logarithm is left. Elsewhere it is that of the wire itself.
    rise = np.where((y >= 0) & (source_y >= 0), y + source_y, y - source_y)
    square = x**2 + rise**2
    added += [np.log(square) / 2, x / square, rise / square]
    if (buried := (y < 0) & (source_y < 0)).any():
        direct = _bessel(gamma, x[buried], (y - source_y)[buried])
        added[:, buried] += direct - _bessel(gamma, x[buried], (y + source_y)[buried])
    return added


def _bessel(gamma: complex, x: Real, y: Real) -> Stack:
    """K₀(γr), the potential of a wire at the origin in an earth without a surface."""
    from scipy.special import kv  # slow to load, and overhead lines do not need it

    r = np.hypot(x, y)
    z = gamma * np.minimum(r, 500 / abs(gamma))  # both functions are zero long before that
    slope = -gamma * kv(1, z) / r
    return np.array([kv(0, z), slope * x, slope * y])


def _half_integral(gamma: complex, s: Phasors, b: Real) -> Phasors:
    """∫ exp(−λs − ub) / (λ + u) dλ, with its derivatives in s and in b."""
    near = abs(gamma) * (np.abs(s) + 2 * b) < _SERIES_REACH
    if near.all():
        return _series(gamma, s, b)
    found = np.empty((3, len(s)), dtype=complex)
    found[:, near] = _series(gamma, s[near], b[near])
    found[:, ~near] = _along_a_ray(gamma, s[~near], b[~near])
    return found


def _terms(size: float) -> int:
    """How many terms of an exponential series of this argument give thirteen digits."""
    count, term = 1, size
    while term > 1e-13:
        count += 1
        term *= size / count
    return count


def _series(gamma: complex, s: Phasors, b: Real) -> Phasors:
    """`_half_integral` as a convergent series.

    Put λ + u = γw, p = γ(b + s)/2 and q = γ(b − s)/2. The integral becomes (W₁ + W₃)/2, where
    Wₖ = ∫ exp(−pw − q/w) w⁻ᵏ dw from 1 to ∞, which is Σ (−q)ⁿ Eₙ₊ₖ(p) / n! in terms of the
    exponential integrals Eₙ. Each of those follows from the one before.
    """
    p, q = gamma * (b + s) / 2, gamma * (b - s) / 2
    count = _terms(float(np.abs(p).max(initial=0)))  # |q| is at most |p|
    tail = np.zeros_like(p)
    for n in range(count, 0, -1):
        tail = (1 / n - tail) * p * (1 / n)
    decay = np.exp(-p)
    integrals = [decay / p, tail - np.euler_gamma - np.log(p)]
    for n in range(1, count + 4):
        integrals.append((decay - p * integrals[n]) * (1 / n))
    table = np.array(integrals)
    w = np.zeros((5, len(p)), dtype=complex)
    for n in range(count, -1, -1):
        w *= q * (-1 / (n + 1))
        w += table[n : n + 5]
    return np.array(
        [(w[1] + w[3]) / 2, gamma / 4 * (w[4] - w[0]), -gamma / 4 * (w[0] + 2 * w[2] + w[4])]
    )


def _along_a_ray(gamma: complex, s: Phasors, b: Real) -> Phasors:
    """`_half_integral` far from the wire, by the Gauss–Laguerre rule.

    The path is turned into the complex plane, so that the integrand decays before it can
    oscillate. It stays clear of the branch point of u, which lies 45° below the real axis.
    """
    nodes, weights = np.polynomial.laguerre.laggauss(26)
    turn = np.clip(-np.angle(s + b), -np.pi / 8, np.pi / 2)
    # Deep in the earth the integrand is a Gaussian, whose width sets the scale.
    ray = np.exp(1j * turn) / (np.abs(s) + 4 * np.sqrt(b / abs(gamma)))
    found = np.zeros((3, len(s)), dtype=complex)
    for node, weight in zip(nodes, weights, strict=True):
        wavenumber = node * ray
        u = np.sqrt(wavenumber**2 + gamma**2)
        term = weight * np.exp(node - wavenumber * s - u * b) / (wavenumber + u)
        found += [term, -wavenumber * term, -u * term]
    return np.asarray(found * ray)
