#!/usr/bin/env python3
"""Judges mixfix on xmonad-contrib and lens, by GHC's own renamer."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import program
from corpus import Corpus, Reading, Selection, add_part_options
from folders import scratch
from haskell_oracle import LENS, XMONAD_CONTRIB, Oracle, Package
from haskell_reading import reading
from refix import Change, Refix
from report import Report

PACKAGES = (XMONAD_CONTRIB, LENS)
PARTS = (*(package.name for package in PACKAGES), "no-ghc", "refix")
SAMPLE = 20
WITH_SPARE_PAIRS = Path("src/Control/Lens/Lens.hs")
"""Few modules of lens have any, and a style that changes no file has not been judged."""
REST = "+~, *~, -~, //~, ^~, ^^~, **~, &&~, <>~, ||~, %~, <.~, ?~, <?~\n"
CHANGE = Change(
    "src/Control/Lens/Setter.hs",
    ".~",
    "infixl 0",
    "infixr 4 %@~, .@~, .~, " + REST,
    "infixr 4 %@~, .@~, " + REST + "infixl 0 .~\n",
    sample=("src/Control/Lens/Setter.hs", "src/Control/Lens/At.hs", "src/Control/Lens/TH.hs"),
)


def corpus(package: Package, files: Sequence[Path]) -> Corpus:
    root, oracle = package.root(), Oracle(package)

    def read(folder: Path, paths: Sequence[Path]) -> list[Reading]:
        readings = []
        for path, answer in zip(paths, oracle.ask(folder, paths), strict=True):
            readings.append(reading(path, (folder / path).read_bytes(), answer))
            # An error here would take the file out of every check.
            if folder == root and not readings[-1].clean:
                raise SystemExit(f"the oracle cannot read {path}: {readings[-1].digest}")
        return readings

    return Corpus(package.name, root, files, read, min_agreement=0.99, counts_assumed=False)


@contextmanager
def ghc_hidden() -> Iterator[None]:
    with scratch() as empty:
        folders = dict.fromkeys(("PATH", "HOME"), str(empty))
        with patch.dict(os.environ, folders, clear=True):
            yield


def chosen_files(selection: Selection) -> dict[Package, list[Path]]:
    """A sample is drawn from each package, while a named file is in just one."""
    if not selection.named:
        drawn = {package: selection.of(package.modules()) for package in PACKAGES}
        return drawn | {LENS: sorted({*drawn[LENS], WITH_SPARE_PAIRS})}
    named = selection.of([file for package in PACKAGES for file in package.modules()])
    return {
        package: [file for file in named if file.is_relative_to(package.folder)]
        for package in PACKAGES
    }


def judge_refix(report: Report, *, is_full: bool) -> None:
    oracle = Oracle(LENS)

    def read(root: Path, files: Sequence[Path]) -> list[Reading]:
        answers = zip(files, oracle.ask_from_source(root, files), strict=True)
        return [reading(file, (root / file).read_bytes(), answer) for file, answer in answers]

    refix = Refix(LENS.root(), LENS.modules(), read)
    refix.judge(report, CHANGE, is_full=is_full)


def main() -> int:
    parser = Selection.parser(__doc__, default_sample=SAMPLE)
    add_part_options(parser, PARTS)
    args = parser.parse_args()
    report = Report(shown=None) if args.list else Report()
    styles = () if args.no_fmt else program.STYLES
    for package, files in chosen_files(Selection.from_arguments(args)).items():
        if files and package.name in args.part:
            corpus(package, files).judge(report, styles)
        if files and "no-ghc" in args.part:
            name = f"{package.name}, with no GHC"
            without_ghc = replace(corpus(package, files), name=name, min_agreement=None)
            with ghc_hidden():
                without_ghc.judge(report, styles)
    if "refix" in args.part and not args.files:
        judge_refix(report, is_full=args.full)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
