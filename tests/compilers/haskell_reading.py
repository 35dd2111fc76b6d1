"""Turns the lines and columns of oracles/HaskellTree.hs into byte offsets of the file."""

import re
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from corpus import Reading, has_end_in
from oracle_cache import Answer
from program import Span

TAB_STOP = 8
LINE_MARKER = re.compile(r'# (\d+) "(.*)"')


def reading(file: Path, source: bytes, answer: Answer) -> Reading:
    lines = source.decode().split("\n")
    starts = list(accumulate((len(line.encode()) + 1 for line in lines), initial=0))

    def rows(tag: str) -> Answer:
        return [fields for first, *fields in answer if first == tag]

    def spans(tag: str) -> frozenset[Span]:
        def offset(line: str, column: str) -> int:
            index = int(line) - 1
            return starts[index] + _bytes_before(lines[index], int(column))

        own = (row for row in rows(tag) if Path(row[0]) == file)
        on_kept_lines = (row for row in own if changed.isdisjoint((int(row[1]), int(row[3]))))
        return frozenset(
            (offset(*row[1:3]), _end_of_code(source, offset(*row[3:5]))) for row in on_kept_lines
        )

    preprocessed = ["\t".join(row) for row in rows("CPP")]
    changed = _changed_lines(file, lines, preprocessed) if preprocessed else set()
    replaced = spans("SPLICE") | {(starts[line - 1], starts[line]) for line in changed}
    errors = rows("ERR")
    return Reading(
        frozenset(span for span in spans("OP") if not has_end_in(span, replaced)),
        repr(errors or rows("TREE")),
        clean=not errors,
        unseen=spans("LITERAL"),
        replaced=replaced,
        complaint=" ".join(message for row in errors for message in row),
    )


def _end_of_code(source: bytes, end: int) -> int:
    """A `where` in the column of a block adds an empty `;` to it, which GHC's span takes in."""
    start = source.rfind(b"\n", 0, end) + 1
    while start > 0 and source[start:end].lstrip()[:2] in (b"", b"--"):
        end = len(source[:start].rstrip())
        start = source.rfind(b"\n", 0, end) + 1
    return end


def _changed_lines(file: Path, lines: Sequence[str], preprocessed: Sequence[str]) -> set[int]:
    """The numbers of the lines that CPP dropped, or in which it expanded a macro."""
    seen: dict[int, str] = {}
    number, is_own = 1, True
    for text in preprocessed:
        if marker := LINE_MARKER.match(text):
            number, is_own = int(marker[1]), Path(marker[2]) == file
        else:
            if is_own:
                seen[number] = text
            number += 1
    return {n for n, line in enumerate(lines, 1) if line.rstrip() != seen.get(n, "").rstrip()}


def _bytes_before(line: str, column: int) -> int:
    """GHC counts characters from 1, and a tab reaches the next stop."""
    width = 0
    for index, char in enumerate(line):
        if width >= column - 1:
            return len(line[:index].encode())
        width += TAB_STOP - width % TAB_STOP if char == "\t" else 1
    return len(line.encode())
