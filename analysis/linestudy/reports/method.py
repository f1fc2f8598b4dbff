"""The works that reports cite, and the words on method and assumptions that they share."""

from linefields import __version__

from .document import ReportTable

BOOK = (
    f"The linefields developers, linefields, version {__version__}. Its book derives the "
    "equations, and compares the results with other programs and with measurements."
)
BONDED_SHIELDS = (
    "V. Yu. Rozov, O. O. Tkachenko, A. V. Yerisov and V. S. Grinchenko, “Analytical calculation "
    "of magnetic field of three-phase cable lines with two-point bonded shields” (in Russian)."
)
SINGLE_LOOP = (
    "V. Yu. Rozov, V. S. Grinchenko, A. V. Yerisov and P. N. Dobrodeyev, “Efficient shielding of "
    "three-phase cable line magnetic field by passive loop under limited thermal effect on power "
    "cables”, Electrical Engineering & Electromechanics, 2019, no. 6, pp. 50–54, "
    "doi:10.20998/2074-272X.2019.6.07."
)
LOOP_LENGTH = (
    "V. S. Grinchenko, “Length estimation for loop shielding system when decreasing cable line "
    "magnetic field” (in Ukrainian)."
)
SAG = (
    "I. V. Belitsyn and A. V. Makarov, “The influence of the sag of an overhead line's conductor "
    "on the parameters of the electromagnetic field” (in Russian; the title is translated)."
)
CARSON = (
    "J. R. Carson, “Wave propagation in overhead wires with ground return”, Bell System Technical "
    "Journal, vol. 5, 1926, pp. 539–554. Only its abstract was consulted; the program's integrals "
    "are derived independently."
)

RESULTANT = (
    "Currents and fields are phasors. Every field in this report is the resultant, that is, the "
    "root of the sum of the squares of its RMS components, which is what a meter with three axes "
    "reads."
)
EITHER_WAY = (
    "Where a circuit may carry power either way, every combination of directions is computed, "
    "and each result is the worst of them."
)
STEADY = (
    "Currents",
    "They are steady and sinusoidal, and as the inputs give them. Harmonics, faults and other "
    "sources of field nearby are not included.",
)
SURROUNDINGS = (
    "Surroundings",
    "The ground is level. Steel, pipes, buildings, trees and people are left out. They change "
    "the electric field much more than the magnetic field.",
)
LIMITS = (
    "Limits",
    "Each is compared with the resultant. Whether the stated rule is the one that binds this "
    "project is not part of the calculation.",
)


def assumed(rows: list[tuple[str, str]]) -> ReportTable:
    """A table of assumptions."""
    return ReportTable("", ("Subject", "What is assumed or left out"), rows)
