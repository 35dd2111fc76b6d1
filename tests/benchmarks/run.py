#!/usr/bin/env python3
"""Measures speed and memory. docs/reference/performance.md has the method."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "compilers"))

import editing
import growth
import lean_starts
import peers
import playground
import rocq_chain
import unfinished_clause
import workspaces
from report import Report

BENCHMARKS: dict[str, Callable[[Report], None]] = {
    "prolog-check": peers.prolog_check,
    "haskell-check": peers.haskell_check,
    "agda-cold": peers.agda_cold,
    "lean-cold": lean_starts.lean_cold,
    "lean-mathlib": lean_starts.lean_mathlib,
    "rocq-cold": peers.rocq_cold,
    "rocq-chain": rocq_chain.rocq_chain,
    "jobs": peers.jobs,
    "typing": editing.typing,
    "shading": editing.shading,
    "playground": playground.playground,
    "reach": editing.reach,
    "replay": editing.replay,
    "unfinished-clause": unfinished_clause.unfinished_clause,
    "creep": editing.creep,
    "growth": growth.growth,
    "many-files": workspaces.many_files,
    "many-open": workspaces.many_open,
    "core-key": workspaces.core_key,
    "memory": growth.memory,
    "extremes": growth.extremes,
    "stalls": editing.stalls,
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
