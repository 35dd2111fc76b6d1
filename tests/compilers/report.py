"""Prints a suite's figures and first failures, and decides its exit code."""

from collections.abc import Sequence
from pathlib import Path

from program import Span

SHOWN = 10
EXCERPT = 100


class Report:
    def __init__(self, shown: int | None = SHOWN) -> None:
        """`shown` limits the examples under each figure."""
        self._shown = shown
        self._checks = 0
        self._failed = 0

    def note(self, figure: str, examples: Sequence[str] = ()) -> None:
        """A figure that has no pass mark."""
        _show("", figure, examples, self._shown)

    def check(self, passed: bool, figure: str, examples: Sequence[str] = ()) -> None:
        self._checks += 1
        self._failed += not passed
        _show("ok" if passed else "FAIL", figure, examples, self._shown)

    def finish(self) -> int:
        print(f"{self._checks - self._failed} checks passed, {self._failed} failed")
        return 1 if self._failed or not self._checks else 0


def _show(verdict: str, figure: str, examples: Sequence[str], shown: int | None) -> None:
    lines = [f"{verdict:4} {figure}", *(f"       {example}" for example in examples[:shown])]
    if shown is not None and len(examples) > shown:
        lines.append(f"       and {len(examples) - shown:,} more")
    print("\n".join(lines), flush=True)


def excerpt(file: Path, source: bytes, span: Span) -> str:
    """Where a span is, and how it starts, on one line."""
    start, end = span
    line = source.count(b"\n", 0, start) + 1
    text = " ".join(source[start:end].decode(errors="replace").split())
    return f"{file}:{line}: {text[:EXCERPT]}"
