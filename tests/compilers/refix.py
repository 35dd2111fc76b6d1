"""Judges `mixfix refix` on a copy of a corpus, by a compiler that has the new fixity in force."""

import subprocess
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import program
from corpus import Reading, copy_of
from report import Report

BLANKS = b" \t\r\n"


@dataclass(frozen=True)
class Change:
    file: str
    operator: str
    fixity: str
    old: str
    """The text of the declaration."""
    new: str
    """What it should become."""
    sample: tuple[str, ...] = ()
    """The files to judge in a short run, where judging all takes long."""


@dataclass(frozen=True)
class Refix:
    root: Path
    files: Sequence[Path]
    """Relative to the root."""
    read: Callable[[Path, Sequence[Path]], Sequence[Reading]]
    """Must take imports from the root that it is given, and leave fixities out of its digests."""
    settings: str = ""
    """The mixfix.toml that makes the copy one workspace."""
    is_all_clean: bool = True
    """Otherwise the compiler may find errors in files that refix does not edit."""

    def judge(self, report: Report, change: Change, *, is_full: bool = True) -> None:
        files = self.files if is_full else [Path(file) for file in change.sample]
        with self._workspace() as redeclared, self._workspace() as refixed:
            if not _run_refix(report, refixed, change):
                return
            _redeclare(redeclared, change)
            edited = [file for file in _judge_edits(report, redeclared, refixed) if file in files]
            # Only these show that the oracle takes its imports from the copy.
            users = [file for file in edited if file != Path(change.file)]
            with ThreadPoolExecutor() as pool:
                roots = (self.root, refixed, redeclared)
                before, after, control = pool.map(self._readings, roots, (files, files, users))
        needed = files if self.is_all_clean else edited
        unread = [str(file) for file in needed if not before[file].clean]
        report.check(
            not unread,
            f"the compiler judges {len(edited):,} of them, and cannot read {len(unread):,} files",
            unread,
        )
        broken = _differing(before, after)
        report.check(
            not broken, f"{len(broken):,} of {len(files):,} files read differently", broken
        )
        regrouped = _differing(before, control)
        report.check(
            bool(regrouped),
            f"with the declaration alone changed, {len(regrouped):,} of {len(users):,} users do",
        )

    @contextmanager
    def _workspace(self) -> Iterator[Path]:
        with copy_of(self.root) as copy:
            (copy / "mixfix.toml").write_text(self.settings)
            # Otherwise refix would take it for a part of this checkout, and mend that too.
            subprocess.run(["git", "init", "--quiet", copy], check=True)
            yield copy

    def _readings(self, root: Path, files: Sequence[Path]) -> dict[Path, Reading]:
        return dict(zip(files, self.read(root, files), strict=True)) if files else {}


def _differing(before: dict[Path, Reading], after: dict[Path, Reading]) -> list[str]:
    return [str(file) for file, new in after.items() if new.digest != before[file].digest]


def _run_refix(report: Report, root: Path, change: Change) -> bool:
    done = program.attempt(
        "refix", "--to", change.fixity, "--", root / change.file, change.operator, folder=root
    )
    title = f"refix of {change.operator} in {change.file} to {change.fixity}"
    report.check(not done.returncode, f"{title} exits {done.returncode}", done.stderr.splitlines())
    return not done.returncode


def _redeclare(root: Path, change: Change) -> None:
    file, old = root / change.file, change.old.encode()
    source = file.read_bytes()
    if source.count(old) != 1:
        raise SystemExit(f"{change.file} does not hold `{change.old}` exactly once")
    file.write_bytes(source.replace(old, change.new.encode()))


def _judge_edits(report: Report, redeclared: Path, refixed: Path) -> list[Path]:
    """The files in which refix did more than change the declaration."""
    edited, overreached = [], []
    added = deleted = 0
    for path in sorted(path for path in refixed.rglob("*") if path.is_file()):
        file = path.relative_to(refixed)
        old, new = (redeclared / file).read_bytes(), path.read_bytes()
        if old == new:
            continue
        edited.append(file)
        if old.translate(None, BLANKS + b"()") != new.translate(None, BLANKS + b"()"):
            overreached.append(str(file))
            continue
        for was, now in zip(_openings(old), _openings(new), strict=True):
            added += max(now - was, 0)
            deleted += max(was - now, 0)
    report.check(
        added > 0, f"it adds {added:,} pairs and deletes {deleted:,} in {len(edited):,} files"
    )
    report.check(
        not overreached,
        f"{len(overreached):,} files change in more than pairs, blanks and the declaration",
        overreached,
    )
    return edited


def _openings(source: bytes) -> Iterator[int]:
    """How many pairs open before each byte that no edit touches."""
    count = 0
    for byte in source.translate(None, BLANKS + b")"):
        if byte == ord("("):
            count += 1
        else:
            yield count
            count = 0
