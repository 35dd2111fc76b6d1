#!/usr/bin/env python3
"""Judges the descriptions that come with mixfix by each language's real parser.

Few of these parsers give places. So each application that mixfix knows is put in parentheses, and
the parser must read the same tree as before.
"""

import argparse
import re
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import program
from corpus import JOBS, copy_of
from described_judges import JUDGES, Judge, Parsed
from program import Span
from report import Report

SAMPLES = Path(__file__).resolve().parent / "described-samples"
REQUIRED = 0.95


def in_parentheses(text: bytes, spans: Sequence[Span]) -> bytes:
    marks = sorted([(start, 1) for start, _ in spans] + [(end, 0) for _, end in spans])
    pieces = []
    done = 0
    for offset, opens in marks:
        pieces += [text[done:offset], b"(" if opens else b")"]
        done = offset
    return b"".join(pieces) + text[done:]


class Project:
    def __init__(self, language: str, root: Path, report: Report) -> None:
        self.judge: Judge = JUDGES[language]
        self.root = root
        self.report = report
        (root / "mixfix.toml").write_text(f'languages = ["{language}"]\n', encoding="utf-8")
        found = self.judge.prepare(root)
        readings = zip(found, self.judge.read(root, found), strict=True)
        self.before: dict[Path, Parsed] = {file: each for file, each in readings if each}
        report.note(f"{language}, {root.name}: the parser reads {len(self.before):,} files")

    @contextmanager
    def copy(self) -> Iterator[Path]:
        with copy_of(self.root) as copy:
            yield copy

    def read_otherwise(self, copy: Path) -> tuple[list[Path], list[str]]:
        """The files that have changed in the copy, and those of them whose tree has."""
        changed = [
            file
            for file in self.before
            if (copy / file).read_bytes() != (self.root / file).read_bytes()
        ]
        after = zip(changed, self.judge.read(copy, changed), strict=True)
        return changed, [str(file) for file, now in after if now != self.before[file]]

    def judge_groupings(self) -> None:
        with ThreadPoolExecutor(JOBS) as pool:
            answers = list(pool.map(program.explain, (self.root / file for file in self.before)))
        grouped = 0
        short = []
        with self.copy() as copy:
            for (file, parsed), answer in zip(self.before.items(), answers, strict=True):
                text = (copy / file).read_bytes()
                (copy / file).write_bytes(in_parentheses(text, list(answer.nodes)))
                is_literal = [re.fullmatch(self.judge.literal, text[a:b]) for a, b in answer.nodes]
                count = min(is_literal.count(None), parsed.applications)
                grouped += count
                if count < parsed.applications:
                    short.append(f"{file}: {count} of {parsed.applications}")
            _, otherwise = self.read_otherwise(copy)
        total = sum(parsed.applications for parsed in self.before.values())
        share = grouped / max(total, 1)
        figure = f"{grouped:,} of {total:,} applications are grouped: {share:.1%}"
        self.report.check(share >= REQUIRED, f"{figure}, of {REQUIRED:.0%} required", short)
        self.report.check(not otherwise, f"{len(otherwise)} files are grouped otherwise", otherwise)
        errors = program.errors([self.root / file for file in self.before])
        self.report.check(not errors, f"{len(errors)} errors", errors)

    def judge_style(self, style: str, must_change: bool) -> None:
        with self.copy() as copy:
            files = [copy / file for file in self.before]
            program.format_in_place(files, style)
            changed, otherwise = self.read_otherwise(copy)
            again = program.run("fmt", "--check", "--style", style, *files).stdout.splitlines()
        self.report.check(
            not otherwise and not again and (bool(changed) or not must_change),
            f"{style}: {len(changed):,} files change, {len(otherwise)} read differently, "
            f"{len(again)} change a second time",
            otherwise + again,
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", nargs="?", choices=JUDGES, help="default: all")
    parser.add_argument("projects", nargs="*", type=Path, help="default: the samples")
    arguments = parser.parse_args()
    report = Report()
    for language in [arguments.language] if arguments.language else JUDGES:
        for folder in arguments.projects or [SAMPLES / language]:
            with copy_of(folder.resolve()) as root:
                project = Project(language, root, report)
                project.judge_groupings()
                for style in program.STYLES:
                    project.judge_style(style, must_change=not arguments.projects)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
