#!/usr/bin/env python3
"""Times mixfix against other programs. Each pass mark is a ratio, so it suits any machine."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "compilers"))

import packages
import program
from agda_oracle import agda, built_library
from folders import scratch
from haskell_oracle import XMONAD_CONTRIB
from report import Report

RUNS = 9


def seconds(action: Callable[[], None]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def agda_cold(report: Report) -> None:
    """The wait for one line's grouping, against the least that the compiler can be asked."""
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
    compare(report, "agda-cold", ours, "Agda", theirs, required=100)


def haskell_check(report: Report) -> None:
    """A check of a whole package on one core, against a linter that also finds spare pairs."""
    packages.install("hlint")
    XMONAD_CONTRIB.install()
    root = XMONAD_CONTRIB.root()
    files = [root / file for file in XMONAD_CONTRIB.modules()]
    # A program that skips these files, or finds no operator in them, would be fast too.
    if not program.explain(root / "XMonad/Prompt.hs").nodes:
        raise SystemExit("mixfix groups nothing in XMonad/Prompt.hs")

    def check() -> None:
        done = program.run("check", "--jobs", "1", *files)
        if done.returncode:
            raise SystemExit(f"mixfix found errors:\n{done.stdout}{done.stderr}")

    def lint() -> None:
        defines = (f"--cpp-define={flag.removeprefix('-D')}" for flag in XMONAD_CONTRIB.flags)
        command: list[str | Path] = ["hlint", "--threads=1", "--no-exit-code", *defines, *files]
        subprocess.run(command, cwd=root, stdout=subprocess.DEVNULL, check=True)

    ours = statistics.median(seconds(check) for _ in range(RUNS))
    compare(report, "haskell-check", ours, "hlint", seconds(lint), required=200)


def compare(
    report: Report, name: str, ours: float, rival: str, theirs: float, required: int
) -> None:
    report.check(
        theirs >= required * ours,
        f"{name}: mixfix {ours * 1000:.1f} ms (median of {RUNS}), {rival} {theirs:.2f} s: "
        f"{theirs / ours:.0f} times faster, of {required} required",
    )


BENCHMARKS: dict[str, Callable[[Report], None]] = {
    "agda-cold": agda_cold,
    "haskell-check": haskell_check,
}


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
