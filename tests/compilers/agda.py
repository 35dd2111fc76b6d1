#!/usr/bin/env python3
"""Judges mixfix on Agda's standard library, and on a project that uses it, by Agda itself."""

import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import program
from agda_oracle import Oracle, agda, built_library, sources
from agda_reading import reading
from corpus import Corpus, Reading, Selection, add_part_options
from folders import scratch
from refix import Change, Refix
from report import Report

PROJECT = Path(__file__).resolve().parent / "agda-project"
PARTS = ("library", "no-agda", "project", "refix")
# Debian ships these broken: one imports a missing module, one uses a name that is not in scope.
BROKEN = {Path("Algebra/Operations/Semiring.agda"), Path("Data/Bin/Properties.agda")}
CHANGE = Change(
    "Data/Integer/Base.agda",
    "_*_",
    "infixr 5",
    "infixl 7 _*_ _⊓_",
    "infixl 7 _⊓_\ninfixr 5 _*_",
    # These import few of the modules that Agda has to check again.
    sample=(
        "Data/Integer/Base.agda",
        "Data/Integer/Properties.agda",
        "Data/Rational/Unnormalised/Base.agda",
    ),
)


def corpus(name: str, root: Path, files: Sequence[Path], oracle: Oracle, include: str) -> Corpus:
    """`files` are relative to the folder `include` in the root."""

    def read(folder: Path, paths: Sequence[Path]) -> list[Reading]:
        answers = oracle.ask(folder / include, [path.relative_to(include) for path in paths])
        readings = []
        for path, answer in zip(paths, answers, strict=True):
            # An error here would take the file out of every check.
            if folder == root and answer[0][0] == "ERR" and path not in BROKEN:
                raise SystemExit(f"the oracle cannot read {path}: {answer[0][1]}")
            readings.append(reading((folder / path).read_text(encoding="utf-8"), answer))
        return readings

    paths = [include / file for file in files]
    return Corpus(name, root, paths, read, min_agreement=0.995, unlisted=frozenset())


@contextmanager
def agda_hidden() -> Iterator[None]:
    with scratch() as empty, patch.dict(os.environ, PATH=str(empty), Agda_datadir=str(empty)):
        yield


def judge_library(
    report: Report, selection: Selection, parts: Sequence[str], styles: Sequence[str]
) -> None:
    built = built_library()
    with scratch() as folder, patch.dict(os.environ, AGDA_DIR=str(folder)):
        root = shutil.copytree(built, folder / "library", ignore=shutil.ignore_patterns("*.agdai"))
        files = selection.of(sources(root))
        library = corpus("The standard library", root, files, Oracle(built), ".")
        if "library" in parts:
            library.judge(report, styles)
        if "no-agda" in parts:
            report.note("With no Agda on PATH:")
            with agda_hidden():
                library.judge(report, styles)


def judge_project(report: Report, styles: Sequence[str]) -> None:
    built = built_library()
    with scratch() as folder, patch.dict(os.environ, AGDA_DIR=str(folder)):
        # Debian's library has no such file, and one inside it would move the interfaces.
        description = folder / "library" / "standard-library.agda-lib"
        description.parent.mkdir()
        description.write_text(f"name: standard-library\ninclude: {built}\n")
        (folder / "libraries").write_text(f"{description}\n")
        root = shutil.copytree(PROJECT, folder / "project")
        loaded = agda("src/Shop/Laws.agda", folder=root, AGDA_DIR=str(folder))
        problems = loaded.stdout.splitlines() if loaded.returncode else []
        report.check(not loaded.returncode, "Agda loads the project by its .agda-lib", problems)
        oracle = Oracle(root / "src", built)
        project = corpus("The project", root, sources(root / "src"), oracle, "src")
        project.judge(report, styles)
        report.note("With no Agda on PATH:")
        with agda_hidden():
            project.judge(report, styles)


def judge_refix(report: Report, *, is_full: bool) -> None:
    def read(root: Path, files: Sequence[Path]) -> list[Reading]:
        answers = zip(files, Oracle(root).ask(root, files), strict=True)
        return [reading((root / file).read_text("utf-8"), answer) for file, answer in answers]

    built = built_library()
    with scratch() as folder, patch.dict(os.environ, AGDA_DIR=str(folder)):
        files = [file for file in sources(built) if file not in BROKEN]
        Refix(built, files, read).judge(report, CHANGE, is_full=is_full)


def main() -> int:
    parser = Selection.parser(__doc__)
    add_part_options(parser, PARTS)
    args = parser.parse_args()
    report = Report(shown=None) if args.list else Report()
    styles = () if args.no_fmt else program.STYLES
    judge_library(report, Selection.from_arguments(args), args.part, styles)
    if "project" in args.part:
        judge_project(report, styles)
    if "refix" in args.part and not args.files:
        judge_refix(report, is_full=args.full)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
