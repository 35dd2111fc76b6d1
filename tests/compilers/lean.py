#!/usr/bin/env python3
"""Judges mixfix on Lean's own `Init` and `Std` by the elaborator, or on any project."""

import sys
from collections.abc import Sequence
from pathlib import Path

import lean_oracle
import program
from corpus import Corpus, Reading, Selection, add_judging_options, copy_of
from report import Report

LIBRARIES = ("Init", "Std")
# In bytes. The elaborator takes minutes on some of the larger files.
LARGEST_FILE = 20_000


def lean_files(root: Path, folders: Sequence[str]) -> list[Path]:
    found = (path for folder in folders for path in (root / folder).rglob("*.lean"))
    return sorted(path.relative_to(root) for path in found)


def own_sources(selection: Selection, largest: int) -> Corpus:
    root = lean_oracle.sources()
    files = lean_files(root, LIBRARIES)
    small = [file for file in files if (root / file).stat().st_size <= largest]
    chosen = selection.of(files if selection.named else small)
    return Corpus("Init and Std", root, chosen, lean_oracle.elaborate, min_agreement=0.995)


def smallest_changed(style: str, count: int) -> Corpus:
    """A random file seldom changes in the default style."""
    root = lean_oracle.sources()
    files = lean_files(root, LIBRARIES)
    with copy_of(root) as copy:
        program.format_in_place([copy / file for file in files], style)
        changed = [it for it in files if (copy / it).read_bytes() != (root / it).read_bytes()]
    changed.sort(key=lambda file: (root / file).stat().st_size)
    return Corpus(f"changed by {style}", root, changed[:count], lean_oracle.elaborate, 0.995)


def project(
    selection: Selection, root: Path, folders: Sequence[str], mark: float, is_built: bool
) -> Corpus:
    packages = sorted((root / ".lake/packages").glob("*"))

    def read(folder: Path, files: Sequence[Path]) -> list[Reading]:
        if is_built:
            return lean_oracle.elaborate(folder, files, root / ".lake/build/lib/lean")
        return lean_oracle.parse(folder, files, packages)

    chosen = selection.of(lean_files(root, folders))
    return Corpus(root.name, root, chosen, read, min_agreement=mark, counts_assumed=False)


def main() -> int:
    parser = Selection.parser(__doc__)
    add_judging_options(parser)
    parser.add_argument("--project", type=Path, help="a folder with a lakefile and .lake/packages")
    parser.add_argument("--library", nargs="+", default=[], help="the project's folders to judge")
    parser.add_argument(
        "--built", action="store_true", help="the project is built, so the elaborator can judge it"
    )
    parser.add_argument("--mark", type=float, default=0.99, help="the share that must agree there")
    parser.add_argument(
        "--largest", type=int, default=LARGEST_FILE, metavar="BYTES", help="for Lean's own files"
    )
    parser.add_argument(
        "--changed", action="store_true", help="for each style, the N smallest files that change"
    )
    args = parser.parse_args()
    selection = Selection.from_arguments(args)
    report = Report(shown=None) if args.list else Report()
    if args.changed:
        for style in program.STYLES:
            smallest_changed(style, args.sample).judge(report, [style])
        return report.finish()
    if args.project:
        corpus = project(selection, args.project.resolve(), args.library, args.mark, args.built)
    else:
        corpus = own_sources(selection, args.largest)
    corpus.judge(report, () if args.no_fmt else program.STYLES)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
