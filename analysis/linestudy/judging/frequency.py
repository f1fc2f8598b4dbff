"""The frequencies that the models cover."""

from linefields.errors import InputError


def require_alternating(frequency: float) -> None:
    """Raise InputError unless this is a frequency in Hz that the model covers."""
    if frequency == 0:
        raise InputError(
            "frequency_hz is 0, but DC lines are not covered, because the ion fields of their "
            "corona are not modelled. For an AC line that is not three-phase, give its frequency "
            "and use the column voltage_to_ground_kv."
        )
    if not 1e-3 <= frequency <= 1e4:
        raise InputError(f"frequency_hz must be from 0.001 to 10000, not {frequency:g}")
