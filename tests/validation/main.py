"""Runs the long physics checks, prints measured against expected, and fails if any is out.
A known miss does not fail, unless it has grown much worse."""

import argparse
import sys
from pathlib import Path

import pytest

from harness import ROOT, binary
from pages import write_results
from plugin import Validation
from validation import KNOWN_MISS, MENDED, OK, OUT, Runs, table

CHECKS = ROOT / "tests" / "validation"

# About a minute of one slow core.
QUICK = {
    "gas": ["shock_tube[high_order]"],
    "disk": ["spreading_ring[high_order]"],
    "linear": ["wake_cutoff[256 x 256]", "linear_rossby_wave[bump]"],
    "corotation": ["horseshoe_drifting[uniform_density]"],
    "orbits": ["two_planets[no_gas]"],
    "dust": ["streaming_instability[16 cells]"],
    "spherical": ["spherical_gap[fargo3d]"],
    "heavy": ["toomre_threshold[bessel]", "heat_pulse"],
    "formulas": ["spreading_disk[edges]"],
}


def positive(text):
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments():
    parser = argparse.ArgumentParser(prog="scripts/validate", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help="only the checks whose name holds one of these: sedov, 'jupiter and not tvd'")
    parser.add_argument("--quick", action="store_true", help="only a short check or two of each topic")
    parser.add_argument("--list", action="store_true", help="name the checks and run none")
    parser.add_argument("--jobs", type=positive, default=2, help="runs at a time (2)")
    parser.add_argument("--threads", type=positive, default=1, help="threads for each run (1)")
    parser.add_argument("--output", type=Path, default=ROOT / "output" / "validation",
                        help="where runs are kept, and reused for the same binary and parameters (output/validation)")
    parser.add_argument("--write", action="store_true", help="put the results into the tables of the manual")
    return parser.parse_args()


def summary(rows):
    verdicts = [row.verdict for row in rows]
    mended = [f"{row.check}: '{row.measure}' now meets its limit. Remove its Miss from the check."
              for row in rows if row.verdict == MENDED]
    return "\n".join([f"ok: {verdicts.count(OK) + len(mended)}; known misses: {verdicts.count(KNOWN_MISS)}; "
                      f"out: {verdicts.count(OUT)}", *mended])


def main(checks=CHECKS, manual=ROOT / "docs"):
    arguments = parse_arguments()
    quick = [f"{checks}/check_{topic}.py::test_{name}" for topic, names in QUICK.items() for name in names]
    options = [*(quick if arguments.quick else [str(checks)]), "-o", "python_files=check_*.py", "--tb=short",
               "--no-header", "-k", " or ".join(f"({name})" for name in arguments.names)]
    if arguments.list:
        return pytest.main([*options, "--collect-only", "-q"])
    if not binary().is_file():
        sys.exit(f"validate: there is no binary at {binary()}")

    validation = Validation(Runs(arguments.output.resolve(), arguments.jobs, arguments.threads))
    status = pytest.main([*options, "-v"], plugins=[validation])
    if status == pytest.ExitCode.NO_TESTS_COLLECTED:
        sys.exit("validate: no check has such a name; --list shows them")
    if validation.rows:
        print(f"\n{table(validation.rows)}\n\n{summary(validation.rows)}")
        if arguments.write and status in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
            for name in write_results(validation.rows, manual, keep_others=arguments.quick or bool(arguments.names)):
                print(f"validate: no page of the manual has a table for {name}", file=sys.stderr)
    return int(status)


if __name__ == "__main__":
    sys.exit(main())
