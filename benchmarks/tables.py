"""How many rows of a table of best-known values are reached in time, on all cores."""

import argparse
import sys
from pathlib import Path
from statistics import mean

from runs import counts, heading, row, run, table

# Each family's flags for a count, and whether a smaller value is better.
FAMILIES = {
    "equal-in-circle": ("--count {n} --radius 1 --in circle", True),
    "equal-in-square": ("--count {n} --in square", False),
    "radii-i-in-circle": ("--radii {each} --in circle", True),
    "unequal-in-circle": ("--radii {each} --in circle", True),
    "sum-of-radii-in-square": ("--count {n} --in square --goal largest-radii-sum", False),
    "spheres-in-cube": ("--count {n} --in cube", False),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("records", type=Path, help="tab-separated: the count, then the best-known value")
    parser.add_argument(
        "counts", type=counts, help="such as 2-100; in unequal-in-circle, rows counted from 1"
    )
    parser.add_argument("--time", type=float, default=10, help="seconds for each row")
    parser.add_argument("--within", type=float, default=1e-9, help="the share by which a row may be missed")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    (flags, minimises), printed = FAMILIES[given.family], table(given.records)
    radii: dict[int, str] = {}
    if given.family == "unequal-in-circle":
        rows = [
            line.split("\t") for line in given.records.read_text().splitlines() if not line.startswith("#")
        ]
        printed, radii = ({n: cells[column] for n, cells in enumerate(rows)} for column in (1, 2))
    sign, gaps, missed, seconds = -1 if minimises else 1, [], [], 0.0
    for n in given.counts:
        best, decimals = float(printed[n]), len(printed[n].partition(".")[2])
        # No row is known more finely than two units of its last place.
        within = max(given.within, 2 * 10.0**-decimals / best if decimals >= 3 else 0)
        job = flags.format(n=n, each=radii.get(n) or ",".join(map(str, range(1, n + 1)))).split()
        budget = ("--time", given.time, "--seed", given.seed, "--target", best * (1 - sign * within))
        ran = run("pack", *job, *budget, "--quiet", "-o", "-")
        gaps.append(max(0.0, sign * (1 - ran.solution()["value"] / best)))
        missed += [n] if gaps[-1] > 1.001 * within else []
        seconds += ran.seconds
        print(f"{n}: gap {100 * gaps[-1]:.7f}% after {ran.seconds:.2f} s", file=sys.stderr)
    heading("reached", "mean gap", "worst gap", "seconds in all", "missed")
    shares = (f"{100 * gap:.4f}%" for gap in (mean(gaps), max(gaps)))
    row(f"{len(gaps) - len(missed)} of {len(gaps)}", *shares, f"{seconds:.1f}", " ".join(map(str, missed)))


if __name__ == "__main__":
    main()
