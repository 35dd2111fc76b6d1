#!/usr/bin/env python3
"""Times mixfix against other programs. Each pass mark is a ratio, so it suits any machine."""

import argparse
import os
import shutil
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "compilers"))

import program
from agda_oracle import agda, built_library
from folders import scratch
from report import Report

RUNS = 9


def seconds(action: Callable[[], None]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def agda_cold(report: Report) -> None:
    """The wait for one line's grouping, against the least that the compiler can be asked."""
    required = 100
    with scratch() as folder:
        root = shutil.copytree(built_library(), folder / "library")
        file = root / "Data/Nat/Properties.agda"
        lines = file.read_text(encoding="utf-8").splitlines()
        line = next(n for n, text in enumerate(lines, 1) if text.startswith("m+n∸n≡m :"))

        def scope_check() -> None:
            done = agda("--no-libraries", "-i.", "--only-scope-checking", file, folder=root)
            if done.returncode or done.stdout.count("Checking ") > 1:
                raise SystemExit(f"Agda failed, or had to build an import:\n{done.stdout}")

        def explain() -> None:
            done = program.run("explain", f"{file}:{line}")
            if "((m + n) ∸ n)" not in done.stdout:
                raise SystemExit(f"mixfix did not group line {line}:\n{done.stdout}{done.stderr}")

        def cold() -> float:
            with scratch() as home:
                folders = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "AGDA_DIR"), str(home))
                with patch.dict(os.environ, folders):
                    return seconds(explain)

        ours = statistics.median(cold() for _ in range(RUNS))
        theirs = seconds(scope_check)
    report.check(
        theirs >= required * ours,
        f"agda-cold: mixfix {ours * 1000:.1f} ms (median of {RUNS}), Agda {theirs:.2f} s: "
        f"{theirs / ours:.0f} times faster, of {required} required",
    )


BENCHMARKS: dict[str, Callable[[Report], None]] = {"agda-cold": agda_cold}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - BENCHMARKS.keys():
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    report = Report()
    for name in names:
        BENCHMARKS[name](report)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
