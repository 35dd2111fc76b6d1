#!/usr/bin/env python3
"""Plants pairs at random in real files, formats them, and has the compiler compare the trees.

The compiler chooses the places, so mixfix has no say in them. A planted pair need not be spare:
what counts is that the compiler reads the same after `fmt` as before it.
"""

import argparse
import os
import random
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import agda
import agda_oracle
import haskell
import packages
import program
import prolog
import sml
from corpus import Corpus, Reading, Selection, copy_of
from folders import cache, scratch
from program import Span
from report import Report

PAIRS_IN_A_FILE = (24, 8, 3)
"""Where the compiler refuses a planted file, it is planted again with the next number."""
FIRST_NAME = re.compile(rb"\w+(?= )")
LAST_NAME = re.compile(rb"(?<= )\w+\Z")


def places(source: bytes, applications: frozenset[Span]) -> list[Span]:
    """Each application on one line, and the plain names at its ends."""
    found = set()
    for start, end in applications:
        if b"\n" not in source[start:end]:
            found.add((start, end))
            names = (FIRST_NAME.match(source, start, end), LAST_NAME.search(source, start, end))
            found |= {name.span() for name in names if name}
    return sorted(found)


def plant(source: bytes, spans: list[Span]) -> bytes:
    """A span that is listed twice gets a doubled pair."""
    # At one offset a pair closes before the next opens, and the text is changed from its end.
    marks = [(start, b"(") for start, _ in spans] + [(end, b")") for _, end in spans]
    for offset, mark in sorted(marks, key=lambda each: (each[0], each[1] == b"("), reverse=True):
        source = source[:offset] + mark + source[offset:]
    return source


def plant_files(corpus: Corpus, copy: Path, rng: random.Random) -> dict[Path, Reading]:
    """Plants in the copy, and gives the readings of the files that the compiler still takes."""
    originals = zip(corpus.files, corpus.read(corpus.root, corpus.files), strict=True)
    sources = {file: (corpus.root / file).read_bytes() for file in corpus.files}
    choices = {file: places(sources[file], each.spans) for file, each in originals if each.clean}
    pending = [file for file, spans in choices.items() if spans]
    planted: dict[Path, Reading] = {}
    for count in PAIRS_IN_A_FILE:
        for file in pending:
            (copy / file).write_bytes(plant(sources[file], rng.choices(choices[file], k=count)))
        readings = zip(pending, corpus.read(copy, pending), strict=True)
        planted |= {file: reading for file, reading in readings if reading.clean}
        pending = [file for file in pending if file not in planted]
    for file in pending:
        (copy / file).write_bytes(sources[file])
    return planted


def judge(report: Report, corpus: Corpus, seed: int) -> None:
    with copy_of(corpus.root) as copy:
        planted = plant_files(corpus, copy, random.Random(seed))
        files = list(planted)
        paths = [copy / file for file in files]
        texts = {file: (copy / file).read_bytes() for file in files}

        def pairs_under(root: Path) -> int:
            return sum((root / file).read_bytes().count(b"(") for file in files)

        errors = program.errors(paths)
        figure = f"{corpus.name}: {len(errors):,} errors in {len(files):,} planted files"
        report.check(bool(files) and not errors, figure, errors)
        before = pairs_under(copy)
        program.format_in_place(paths, "minimal")
        deleted = before - pairs_under(copy)
        after = zip(files, corpus.read(copy, files), strict=True)
        broken = [file for file, reading in after if reading.digest != planted[file].digest]
    for file in broken:
        (cache("planted") / file.name).write_bytes(texts[file])
    report.check(
        deleted > 0 and not broken,
        f"{before - pairs_under(corpus.root):,} pairs planted, {deleted:,} deleted, "
        f"{len(broken):,} files read differently",
        [f"{file}, kept as planted in {cache('planted')}" for file in broken],
    )


@contextmanager
def corpora(language: str, selection: Selection) -> Iterator[list[Corpus]]:
    if language == "agda":
        built = agda_oracle.built_library()
        with scratch() as folder, patch.dict(os.environ, AGDA_DIR=str(folder)):
            sources_only = shutil.ignore_patterns("*.agdai")
            root = shutil.copytree(built, folder / "library", ignore=sources_only)
            files = selection.of(agda_oracle.sources(root))
            yield [agda.corpus("Agda's library", root, files, agda_oracle.Oracle(built), ".")]
    elif language == "haskell":
        yield [haskell.corpus(each, selection.of(each.modules())) for each in haskell.PACKAGES]
    elif language == "prolog":
        packages.install("swi-prolog-core", "swi-prolog-core-packages", "swi-prolog-nox")
        root = prolog.LIBRARY
        files = sorted(path.relative_to(root) for path in root.rglob("*.pl"))
        yield [Corpus("SWI-Prolog's library", root, selection.of(files), prolog.read, None)]
    else:
        packages.install("polyml")
        root = packages.source("polyml")
        paths = (path for folder in sml.FOLDERS for path in (root / folder).rglob("*"))
        files = sorted(path.relative_to(root) for path in paths if path.suffix in sml.SUFFIXES)
        yield [Corpus("Poly/ML", root, selection.of(files), sml.read, None)]


def main() -> int:
    parser: argparse.ArgumentParser = Selection.parser(__doc__)
    parser.add_argument("languages", nargs="+", choices=("agda", "haskell", "prolog", "sml"))
    args = parser.parse_args()
    report = Report()
    for language in args.languages:
        with corpora(language, Selection.from_arguments(args)) as found:
            for corpus in found:
                judge(report, corpus, args.seed)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
