"""Judges mixfix on a folder of real code, against what the language's compiler reads there."""

import argparse
import os
import random
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import program
from folders import scratch
from program import Span
from report import Report, excerpt

JOBS = os.cpu_count() or 1
T = TypeVar("T")


@dataclass(frozen=True)
class Reading:
    """What a compiler makes of one file."""

    spans: frozenset[Span]
    """Its operator applications."""
    digest: str
    """Equal for two texts exactly when their trees are the same, parentheses apart."""
    clean: bool
    """Whether the compiler reads it without an error."""
    unseen: frozenset[Span] = frozenset()
    """Where the compiler's tree cannot show whether there is an application."""
    replaced: frozenset[Span] = frozenset()
    """Text that a preprocessor drops or rewrites. What starts or ends there is not counted."""
    other_nodes: frozenset[Span] = frozenset()
    """Nodes of the compiler's that mixfix may list as applications, and need not."""
    complaint: str = ""
    """The compiler's errors, if the oracle passes them on."""


def has_end_in(span: Span, regions: Iterable[Span]) -> bool:
    return any(start <= span[0] < end or start < span[1] <= end for start, end in regions)


@dataclass(frozen=True)
class Selection:
    """How much of a corpus to judge."""

    size: int | None
    seed: int
    named: tuple[Path, ...] = ()

    @staticmethod
    def parser(
        description: str | None, default_sample: int | None = None
    ) -> argparse.ArgumentParser:
        parser = argparse.ArgumentParser(description=description)
        amount = parser.add_mutually_exclusive_group(required=default_sample is None)
        amount.add_argument("--sample", type=int, metavar="N", help="judge N random files")
        amount.add_argument("--full", action="store_true", help="judge every file")
        amount.add_argument("--files", nargs="+", type=Path, help="relative to the corpus")
        parser.add_argument("--seed", type=int, default=1, help="for every random choice")
        parser.set_defaults(sample=default_sample)
        return parser

    @staticmethod
    def from_command_line(description: str | None) -> "Selection":
        return Selection.from_arguments(Selection.parser(description).parse_args())

    @staticmethod
    def from_arguments(args: argparse.Namespace) -> "Selection":
        return Selection(None if args.full else args.sample, args.seed, tuple(args.files or ()))

    def of(self, items: Sequence[T]) -> list[T]:
        """The chosen items, in their order."""
        if self.named:
            if absent := [str(file) for file in self.named if file not in items]:
                raise SystemExit(f"not in the corpus: {', '.join(absent)}")
            return [item for item in items if item in self.named]
        if self.size is None or self.size >= len(items):
            return list(items)
        chosen = random.Random(self.seed).sample(range(len(items)), self.size)
        return [items[index] for index in sorted(chosen)]


def add_part_options(parser: argparse.ArgumentParser, parts: Sequence[str]) -> None:
    parser.add_argument("--part", nargs="+", choices=parts, default=parts, help="default: all")
    add_judging_options(parser)


def add_judging_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-fmt", action="store_true", help="judge groupings and errors only")
    parser.add_argument("--list", action="store_true", help="print every failure")


@dataclass(frozen=True)
class Corpus:
    name: str
    root: Path
    """Copied whole before formatting, so that imports resolve alike in the copy."""
    files: Sequence[Path]
    """Relative to the root."""
    read: Callable[[Path, Sequence[Path]], Sequence[Reading]]
    """Asks the compiler about these files under this root: one reading for each."""
    min_agreement: float | None
    """The share of the compiler's applications that mixfix must find, if there is a pass mark."""
    max_disagreement: float = 0.0
    """The share that it may get wrong while claiming to know."""
    unlisted: frozenset[str] = frozenset({"__"})
    """Operators whose applications mixfix may list and the compiler does not."""
    counts_assumed: bool = True
    """Whether an application that rests on an assumption can count as found."""

    def judge(self, report: Report, styles: Sequence[str] = program.STYLES) -> None:
        readings = dict(zip(self.files, self.read(self.root, self.files), strict=True))
        clean = [self.root / file for file, reading in readings.items() if reading.clean]
        report.check(
            bool(clean),
            f"{self.name}: the compiler reads {len(clean):,} of {len(readings):,} files cleanly",
        )
        self._judge_spans(report, readings)
        errors = program.errors(clean)
        report.check(not errors, f"{len(errors):,} errors in the clean files", errors)
        for style in styles:
            self._judge_style(report, readings, style)

    @contextmanager
    def formatted(self, style: str) -> Iterator[Path]:
        """The root of a copy in which the files are formatted."""
        with copy_of(self.root) as copy:
            program.format_in_place([copy / file for file in self.files], style)
            yield copy

    def _judge_spans(self, report: Report, readings: dict[Path, Reading]) -> None:
        with ThreadPoolExecutor(JOBS) as pool:
            answers = list(pool.map(program.explain, (self.root / file for file in readings)))
        total = agreed = 0
        unknown: list[str] = []
        missed: list[str] = []
        wrong: list[str] = []
        unseen: list[str] = []
        for (file, reading), answer in zip(readings.items(), answers, strict=True):
            source = (self.root / file).read_bytes()
            total += len(reading.spans)
            found = answer.nodes.keys() - (() if self.counts_assumed else answer.unknown.keys())
            agreed += len(reading.spans & found)
            assumed = (span for span in answer.unknown if not has_end_in(span, reading.replaced))
            unknown += (excerpt(file, source, span) for span in sorted(assumed))
            absent = reading.spans - found
            missed += (excerpt(file, source, span) for span in sorted(absent))
            if reading.clean:  # Otherwise the compiler's list has holes.
                extra = answer.nodes.keys() - answer.unknown.keys() - reading.spans
                extra -= reading.other_nodes
                extra = {span for span in extra if not has_end_in(span, reading.replaced)}
                unseen += (excerpt(file, source, span) for span in sorted(extra & reading.unseen))
                extra -= reading.unseen
                claimed = (span for span in extra if answer.nodes[span] not in self.unlisted)
                wrong += (excerpt(file, source, span) for span in sorted(claimed))
        share = agreed / total if total else 0.0
        figure = f"{agreed:,} of {total:,} applications have the compiler's span: {share:.3%}"
        if self.min_agreement is None:
            report.note(figure, missed)
        else:
            figure += f", of {self.min_agreement:.1%} required"
            report.check(share >= self.min_agreement, figure, missed)
        report.check(
            len(wrong) <= self.max_disagreement * total,
            f"{len(wrong):,} disagreements: nodes given as known that the compiler does not have",
            wrong,
        )
        report.note(f"{len(unknown):,} applications rest on an assumption", unknown)
        if unseen:
            report.note(f"{len(unseen):,} nodes are where the compiler shows nothing", unseen)

    def _judge_style(self, report: Report, readings: dict[Path, Reading], style: str) -> None:
        with self.formatted(style) as copy:
            once = {file: (copy / file).read_bytes() for file in readings}
            changed = [file for file in readings if once[file] != (self.root / file).read_bytes()]
            after = zip(changed, self.read(copy, changed), strict=True)
            broken = [str(file) for file, new in after if new.digest != readings[file].digest]
            program.format_in_place([copy / file for file in changed], style)
            unsettled = [str(file) for file in changed if (copy / file).read_bytes() != once[file]]
        # A formatter that does nothing keeps every tree, so some file has to change.
        report.check(
            bool(changed) and not broken,
            f"{style}: {len(changed):,} files change, {len(broken):,} read differently",
            broken,
        )
        report.check(not unsettled, f"{style}: {len(unsettled):,} change a second time", unsettled)


@contextmanager
def copy_of(root: Path) -> Iterator[Path]:
    with scratch() as folder:
        # Links are copied as files, so that an edit cannot write through one.
        yield shutil.copytree(root, folder / root.name, ignore=_dangling_links)


def _dangling_links(folder: str, names: list[str]) -> list[str]:
    return [name for name in names if not Path(folder, name).exists()]
