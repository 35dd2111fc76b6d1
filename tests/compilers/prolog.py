#!/usr/bin/env python3
"""Judges mixfix on SWI-Prolog's library, by SWI-Prolog's own reader."""

import json
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate
from pathlib import Path
from typing import Any

import packages
from corpus import JOBS, Corpus, Reading, Selection
from folders import ORACLES
from refix import Change, Refix
from report import Report, excerpt

LIBRARY = Path("/usr/lib/swi-prolog/library")
PAIRS = 500
CHANGE = Change("chr.pl", "<=>", "700 xfx", " op(1180, xfx, <=>)", " op(700, xfx, <=>)")
OWN_LIBRARY = '[prolog]\nlibrary = [".", "clp"]\n'


def ask_reader(question: Sequence[str], root: Path, files: Sequence[Path]) -> list[dict[str, Any]]:
    """The oracle's answer for each file, from one swipl for each core."""

    def ask(share: Sequence[Path]) -> list[tuple[Path, dict[str, Any]]]:
        command: list[str | Path] = ["swipl", "--threads=false", "-f", "none"]
        command += [ORACLES / "prolog.pl", "--", *question, *(root / file for file in share)]
        output = subprocess.check_output(command, stdin=subprocess.DEVNULL)
        return list(zip(share, map(json.loads, output.splitlines()), strict=True))

    with ThreadPoolExecutor(JOBS) as pool:
        shares = pool.map(ask, (files[job::JOBS] for job in range(JOBS)))
        answers = {file: answer for share in shares for file, answer in share}
    return [answers[file] for file in files]


def byte_offsets(source: bytes) -> Sequence[int]:
    """The offset of each character. The reader takes a file that is not UTF-8 as Latin-1."""
    try:
        text = source.decode()
    except UnicodeDecodeError:
        text = source.decode("latin-1")
    if len(text) == len(source):
        return range(len(source) + 1)
    return list(accumulate((len(char.encode()) for char in text), initial=0))


def read(root: Path, files: Sequence[Path], question: Sequence[str] = ("terms",)) -> list[Reading]:
    readings = []
    for file, answer in zip(files, ask_reader(question, root, files), strict=True):
        at = byte_offsets((root / file).read_bytes())
        spans = frozenset((at[start], at[end]) for start, end in answer["applications"])
        readings.append(Reading(spans, answer["digest"], clean=answer["errors"] == 0))
    return readings


def read_as_library(root: Path, files: Sequence[Path]) -> list[Reading]:
    return read(root, files, ["uses", f"{LIBRARY}/", f"{root}/"])


def judge_kept_pairs(report: Report, corpus: Corpus, seed: int) -> None:
    """The oracle finds the pairs and the reason for each, so mixfix has no say in either."""
    kept = []
    with corpus.formatted("minimal") as copy:
        for file, answer in zip(
            corpus.files, ask_reader(["pairs"], copy, corpus.files), strict=True
        ):
            source = (copy / file).read_bytes()
            at = byte_offsets(source)
            for start, end, reason in answer["pairs"]:
                kept.append((reason, excerpt(file, source, (at[start], at[end]))))
    sample = Selection(PAIRS, seed).of(kept)
    spare = [place for reason, place in sample if reason == "none"]
    reasons = Counter(reason for reason, _ in sample).most_common()
    report.check(
        bool(sample) and not spare,
        f"{len(sample) - len(spare)} of {len(sample)} sampled pairs that minimal keeps are needed: "
        + ", ".join(f"{reason} {count}" for reason, count in reasons),
        spare,
    )
    spare = [place for reason, place in kept if reason == "none"]
    report.note(f"{len(kept) - len(spare):,} of all {len(kept):,} are needed", spare)


def main() -> int:
    selection = Selection.from_command_line(__doc__)
    packages.install("swi-prolog-core", "swi-prolog-core-packages", "swi-prolog-nox")
    files = sorted(path.relative_to(LIBRARY) for path in LIBRARY.rglob("*.pl"))
    corpus = Corpus("SWI-Prolog's library", LIBRARY, selection.of(files), read, min_agreement=0.999)
    report = Report()
    corpus.judge(report)
    judge_kept_pairs(report, corpus, selection.seed)
    if not selection.named:
        refix = Refix(LIBRARY, files, read_as_library, OWN_LIBRARY, is_all_clean=False)
        refix.judge(report, CHANGE)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
