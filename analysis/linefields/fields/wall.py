"""A non-magnetic tube of any wall thickness in an outside field, by Bessel functions."""

import numpy as np
from scipy.constants import mu_0
from scipy.special import comb, ive, kve

from .arrays import Phasors, Real, require_positive


def _ratios(z: complex, count: int) -> tuple[Phasors, Phasors]:
    """I(n+1)/I(n) and K(n+1)/K(n) for n < count, each recurring in its stable direction."""
    top = count + 40
    # Where I(top) underflows, top is far above |z| and the recurrence soon forgets its seed.
    seed = ive(top + 1, z)
    i_ratio = [complex(seed / ive(top, z)) if abs(seed) > 1e-250 else 0j]
    for n in range(top, 0, -1):
        i_ratio.append(1 / (2 * n / z + i_ratio[-1]))
    k_ratio = [complex(kve(1, z) / kve(0, z))]
    for n in range(1, count):
        k_ratio.append(2 * n / z + 1 / k_ratio[-1])
    return np.array(i_ratio[::-1][:count]), np.array(k_ratio)


def wall_response(
    *, radius: float, thickness: float, conductivity: float, frequency: float, harmonics: int
) -> tuple[Phasors, Phasors]:
    """Reflection and transmission of the harmonics n = 1 … `harmonics`.

    An applied vector potential (r/Ro)ⁿ·cos nθ becomes [(r/Ro)ⁿ + reflection·(Ro/r)ⁿ]·cos nθ
    outside and transmission·(r/Ro)ⁿ·cos nθ inside, Ro being the outer radius. An ideal wall
    reflects −1 and transmits 0. Only ratios of Bessel functions are formed, so neither many
    skin depths nor high orders overflow.

    Parameters
    ----------
    radius, thickness
        Mean radius and wall thickness, in m.
    conductivity, frequency
        In S/m and Hz.
    harmonics
        How many to return.
    """
    require_positive(
        radius=radius,
        thickness=thickness,
        conductivity=conductivity,
        frequency=frequency,
        harmonics=harmonics,
    )
    if thickness >= 2 * radius:
        raise ValueError("thickness must be less than twice the mean radius")
    wavenumber = complex(np.sqrt(2j * np.pi * frequency * mu_0 * conductivity))
    inner, outer = wavenumber * (radius - thickness / 2), wavenumber * (radius + thickness / 2)
    i_in, k_in = _ratios(inner, harmonics + 1)
    i_out, k_out = _ratios(outer, harmonics + 1)

    # I(n+1) inside over outside, and K(n+1) outside over inside: both decay through the wall.
    depth = outer - inner
    i_fall = ive(0, inner) / ive(0, outer) * np.exp(-depth.real) * np.cumprod(i_in / i_out)[1:]
    k_fall = kve(0, outer) / kve(0, inner) * np.exp(-depth) * np.cumprod(k_out / k_in)[1:]
    echo = i_fall * k_fall

    i_step, k_step = i_out[1:] * i_out[:-1], k_out[1:] * k_out[:-1]
    reflection = -i_step * (1 - echo) / (1 - echo * i_step / k_step)
    through = i_fall * (1 / i_in[1:] + 1 / k_in[1:]) / (1 / i_out[1:] + echo / k_out[1:])
    # (Ro/Ri)ⁿ may overflow just where `through` has underflowed to zero.
    growth = np.exp(np.minimum(np.arange(1, harmonics + 1) * np.log(abs(outer / inner)), 700))
    return reflection, (1 + reflection) * through * growth


def applied_harmonics(
    centres: Real, currents: Phasors, outer_radius: float, reflection: Phasors
) -> Phasors:
    """The field that reaches each of a row of equal, isolated tubes from all the others.

    The tubes lie at `centres` on the x axis, each with a line current on its own axis, and
    `reflection` comes from `wall_response`. Row i, column n − 1 of the result is the multiple
    of (μ0/2π)·(r/Ro)ⁿ·cos nθ in the vector potential applied to tube i, in A.
    """
    tubes, count = len(centres), len(reflection)
    n = np.arange(1, count + 1)
    apart = np.subtract.outer(centres, centres)
    nearness = outer_radius / np.where(apart == 0, np.inf, apart)
    # Taylor series about tube i, in powers n: of the logarithm of current j, and of the
    # harmonic m that tube j reflects. The axes of `echoes` are i, n, j, m.
    powers = (-nearness[:, None, :]) ** n[:, None]
    direct = powers @ currents / n
    binomials = comb(np.add.outer(n, n) - 1, n[:, None])
    echoes = powers[..., None] * binomials[:, None] * nearness[:, None, :, None] ** n * reflection
    system = np.eye(tubes * count) - echoes.reshape(tubes * count, -1)
    return np.asarray(np.linalg.solve(system, direct.ravel()).reshape(tubes, count), dtype=complex)
