#!/usr/bin/env python3
"""Judges mixfix on Poly/ML's basis library and compiler, by Poly/ML's own parse tree."""

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

import packages
import program
import sml_oracle
from corpus import Corpus, Reading, Selection, add_judging_options
from folders import scratch
from refix import Change, Refix
from report import Report
from sml_self_check import judge_oracle

FOLDERS = ("basis", "mlsource")
SUFFIXES = (".sml", ".sig", ".fun", ".ML")
CHANGE = Change(
    "basis/InitialBasis.ML", "+", "infix 8", "infix  6  + - ^", "infix  6  - ^\ninfix  8  +"
)


def read(root: Path, files: Sequence[Path]) -> list[Reading]:
    return [answer.reading for answer in sml_oracle.ask(root, files)]


def judge_initial_fixities(report: Report, root: Path, files: Sequence[Path]) -> None:
    """The oracle reads each file alone, which matches the build only if none passes a fixity on."""
    changes = [
        f"{file}: {name}"
        for file, answer in zip(files, sml_oracle.ask(root, files), strict=True)
        for name in answer.changed_fixities
    ]
    report.check(not changes, f"{len(changes)} top-level changes to the initial fixities", changes)


def judge_refix(report: Report, root: Path, files: Sequence[Path]) -> None:
    def read_after_basis(copy: Path, paths: Sequence[Path]) -> list[Reading]:
        return [answer.reading for answer in sml_oracle.ask(copy, paths, Path(CHANGE.file))]

    # The rest of the package has a `use` of a file that is absent, after which refix is not sure.
    with scratch() as corpus:
        for folder in FOLDERS:
            shutil.copytree(root / folder, corpus / folder)
        # Poly/ML itself rejects one file of its source, XWINDOWS_R2_SIG.ML.
        Refix(corpus, files, read_after_basis, is_all_clean=False).judge(report, CHANGE)


def main() -> int:
    parser = Selection.parser(__doc__)
    add_judging_options(parser)
    args = parser.parse_args()
    packages.install("polyml")
    root = packages.source("polyml")
    paths = (path for folder in FOLDERS for path in (root / folder).rglob("*"))
    files = sorted(path.relative_to(root) for path in paths if path.suffix in SUFFIXES)
    chosen = Selection.from_arguments(args).of(files)
    report = Report(shown=None) if args.list else Report()
    judge_oracle(report)
    judge_initial_fixities(report, root, files)
    corpus = Corpus("Poly/ML", root, chosen, read, min_agreement=0.995, counts_assumed=False)
    corpus.judge(report, () if args.no_fmt else program.STYLES)
    if not args.files:
        judge_refix(report, root, files)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
