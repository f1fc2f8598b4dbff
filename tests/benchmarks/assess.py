"""`linefields assess`: the verdict alone, and the full report."""

from meter import LINEFIELDS, command, empty_notebook, fastest, imports, megabytes

HEADER = (
    "circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm,flow,bonding,resistance_ohm_per_km"
)
PHASES = [
    f"{circuit},{side * x},{y},{current},{phase},220,30,either,,"
    for circuit, side, current in ((1, -1, 900), (2, 1, 700))
    for x, y, phase in ((5, 14, 0), (7, 20, -120), (5, 26, 120))
]
EARTH_WIRES = [f",{x},32,,,,12,,both_ends,0.4" for x in (-3, 3)]


def measure(folder):
    """A double circuit with two earth wires and no sag, whose circuits may flow either way."""
    line, places = folder / "line.csv", folder / "places.csv"
    line.write_text("\n".join([HEADER, *PHASES, *EARTH_WIRES]))
    places.write_text("name,x_m,height_m\nBedroom,35,5\nPlayground,-25,1\n")
    assess = [*LINEFIELDS, "assess", line, "--limit-ut", "1", "--places", places]
    assess += ["--soil-ohm-m", "100", "--samples", "1000"]

    ours, base = fastest(command(*assess), imports(), repeats=9)
    print(f"assess, the verdict alone: {ours / base:.1f} times the imports ({base:.2f} s)")

    full = [*assess, "--out", folder / "report"]
    ours, base = fastest(command(*full), empty_notebook(folder), repeats=3)
    print(
        f"assess with zones, both flows and 1,000 samples: {ours / base:.1f} times an empty "
        f"notebook ({base:.2f} s), {megabytes(*full):.0f} MB"
    )
