"""Profiles of thirty conductors, and the search for the best phase order."""

from meter import LINEFIELDS, command, fastest, imports, megabytes

from linestudy.section.measures.phasing import best_phase_order
from linestudy.section.model.corridor import Corridor


def circuits(folder, count):
    rows = [
        f"{k},{9 * k + 2 * p},{12 + k % 3 + p},{400 + 70 * k},{120 * p},110,20"
        for k in range(count)
        for p in range(3)
    ]
    path = folder / f"{count}.csv"
    path.write_text(
        "\n".join(["circuit,x_m,y_m,current_a,phase_deg,voltage_kv,diameter_mm", *rows])
    )
    return path


def measure(folder):
    def profile(points):
        span = ["--from-m", "0", "--to-m", "100", "--step-m", str(100 / (points - 1))]
        return [*LINEFIELDS, "profile", circuits(folder, 10), *span]

    ours, base = fastest(command(*profile(10_000)), imports(), repeats=9)
    print(f"profile, 10,000 points: {ours / base:.2f} times the imports ({base:.2f} s)")
    for points in (100_000, 1_000_000):
        (seconds,) = fastest(command(*profile(points)), repeats=3)
        print(
            f"profile, {points:,} points: {seconds / base:.1f} times, "
            f"{megabytes(*profile(points)):.0f} MB"
        )
    path = circuits(folder, 5)
    (seconds,) = fastest(lambda: best_phase_order(Corridor.read(path), 1), repeats=3)
    print(f"best phase order of five circuits: {seconds / base:.2f} times ({seconds:.3f} s)")
