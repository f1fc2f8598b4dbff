import pytest

from linestudy.studies.line import LineStudy, Parameters

CABLE_HEADER = (
    "name,circuit,x_m,y_m,current_a,phase_deg,shield_radius_m,shield_resistance_ohm_per_m,bonding"
)


@pytest.fixture
def study_rows(table):
    """Study rows that have the columns of CABLE_HEADER, against 10 µT unless told otherwise."""

    def read(rows, **given):
        path = table("\n".join([CABLE_HEADER, *rows]))
        return LineStudy(Parameters.read({"table": path, "samples": 0, "limit_ut": 10, **given}))

    return read
