#!/usr/bin/env python3
"""Judges mixfix by today's compilers, which it unpacks from Debian into target/.

Their answers are kept there too, so a run that was stopped goes on where it was.
"""

import argparse
import sys

import current_agda
import current_gnu_prolog
import current_haskell
import current_mlton
import current_rocq
import current_store
import program
from agda import agda_hidden
from corpus import Selection, add_part_options
from debian import NEW, STABLE
from haskell import ghc_hidden
from report import Report

PARTS = ("store", "gnu-prolog", "haskell", "agda", "rocq", "mlton")
PACKAGES = 150
SAMPLED_PACKAGES = ("libghc-parser-combinators-dev", "libghc-optparse-applicative-dev")
SAMPLED_AGDA_FILES = 12
ROCQ_FILES = 100
SAMPLED_ROCQ_FILES = 6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", action="store_true", help="a few files, by Debian 13's tools")
    add_part_options(parser, PARTS)
    args = parser.parse_args()
    report = Report(shown=None) if args.list else Report()
    styles = () if args.no_fmt else program.STYLES
    suite = STABLE if args.sample else NEW
    if "store" in args.part:
        current_store.judge(suite, report)
    if "gnu-prolog" in args.part:
        current_gnu_prolog.judge(suite, report)
    if "haskell" in args.part:
        names = SAMPLED_PACKAGES if args.sample else current_haskell.libraries(suite)
        packages = current_haskell.corpus(suite, names, min(len(names), PACKAGES))
        with ghc_hidden():
            packages.judge(report, styles)
    if "agda" in args.part:
        selection = Selection(SAMPLED_AGDA_FILES if args.sample else None, seed=1)
        library = current_agda.corpus(suite, selection)
        with agda_hidden():
            library.judge(report, styles)
    if "rocq" in args.part:
        selection = Selection(SAMPLED_ROCQ_FILES if args.sample else ROCQ_FILES, seed=1)
        current_rocq.judge(suite, report, ("minimal",) if styles else (), selection)
    # Debian 13 has no MLton.
    if "mlton" in args.part and not args.sample:
        current_mlton.judge(suite, report, styles)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
