"""`profile` with earth return, for a double circuit with two earth wires."""

from pathlib import Path

from meter import LINEFIELDS, command, fastest, imports

TABLE = """\
name,circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_m,bonding,resistance_ohm_per_m
A1,1,-5,12,800,0,220,0.03,,
B1,1,-7,19,800,-120,220,0.03,,
C1,1,-5,26,800,120,220,0.03,,
A2,2,5,12,500,0,220,0.03,,
B2,2,7,19,500,-120,220,0.03,,
C2,2,5,26,500,120,220,0.03,,
E1,,-3,32,,,,0.015,both_ends,0.0004
E2,,3,32,,,,0.015,both_ends,0.0004
"""


def measure(folder: Path) -> None:
    table = folder / "double_circuit.csv"
    table.write_text(TABLE, encoding="utf-8")
    points = ("--from-m", "-500", "--to-m", "499.9", "--step-m", "0.1")
    # The second earth is the slowest in the stated range: most points are many skin depths away.
    for soil, frequency in (("100", "50"), ("1", "400")):
        earth = ("--soil-ohm-m", soil, "--frequency-hz", frequency)
        profile = command(*LINEFIELDS, "profile", table, *points, *earth)
        ours, unit = fastest(profile, imports(), repeats=7)
        print(
            f"profile, 10,000 points, {soil} Ω·m at {frequency} Hz: "
            f"{ours / unit:.1f} times the imports ({unit:.2f} s); the target is at most 3"
        )
