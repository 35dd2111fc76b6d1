#!/usr/bin/env python3
"""Judges mixfix on Debian's Rocq libraries, by the parser of Coq 8.16."""

import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import program
from corpus import JOBS, Corpus, Selection, add_part_options
from report import Report, excerpt
from rocq_oracle import LIBRARIES, Library, applications

OF_ALL = 0.9
OUTSIDE_TACTICS = 0.99


def judge_terms(library: Library, root: Path, files: Sequence[Path], report: Report) -> None:
    total, missed = 0, list[str]()
    with ThreadPoolExecutor(JOBS) as pool:
        ours = list(pool.map(program.explain, (root / file for file in files)))
    for file, answer, found in zip(files, library.answers(root, files), ours, strict=True):
        text = (root / file).read_bytes()
        spans = {span for span, place in applications(answer, text).items() if place == "term"}
        total += len(spans)
        missed += (excerpt(file, text, span) for span in sorted(spans - found.nodes.keys()))
    share = 1 - len(missed) / max(total, 1)
    report.check(
        share >= OUTSIDE_TACTICS,
        f"outside tactics, {total - len(missed):,} of {total:,} have the compiler's span: "
        f"{share:.3%}, of {OUTSIDE_TACTICS:.0%} required",
        missed,
    )


def main() -> int:
    parser = Selection.parser(__doc__, default_sample=12)
    add_part_options(parser, list(LIBRARIES))
    args = parser.parse_args()
    report = Report(shown=None) if args.list else Report()
    for name in args.part:
        library = LIBRARIES[name]
        library.install()
        files = Selection.from_arguments(args).of(library.files())
        with library.as_project() as root:
            corpus = Corpus(name, root, files, library.read, OF_ALL, counts_assumed=False)
            corpus.judge(report, () if args.no_fmt else program.STYLES)
            judge_terms(library, root, files, report)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
