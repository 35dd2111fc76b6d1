#!/usr/bin/env python3
"""Has Debian's Rocq confirm the table of plugins, and judge the libraries that use them."""

import shutil
import subprocess
import sys
import tomllib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import program
from agda import agda_hidden as compilers_hidden
from corpus import JOBS, Selection, add_part_options, copy_of
from debian import NEW, STABLE, Suite
from folders import REPOSITORY, cache, scratch
from oracle_cache import Answer, digest
from report import Report, excerpt
from rocq_oracle import applications, built

TABLE = REPOSITORY / "server/languages/rocq/plugins.toml"
SAMPLES = Path(__file__).parent / "rocq-samples"
PACKAGES = ("coq", "libcoq-elpi", "libcoq-hierarchy-builder", "libcoq-equations", "libcoq-bignums")
OF_ORACLE = ("libcoq-mathcomp-solvable", "libcoq-core-ocaml-dev", "gcc")
LIBRARIES = ("mathcomp", "HB", "Equations")
# Debian does not install the Elpi programs that this file reads, so Coq cannot run it.
UNFIT = {Path("HB/structures.v")}
OUTSIDE_TACTICS = 0.99
# The words that start the rules which a plugin adds to terms. The table covers or explains each.
KNOWN_RULES = ("lib", "lp:", "λ")


def compiled(suite: Suite, text: str) -> subprocess.CompletedProcess[str]:
    with scratch() as folder:
        (folder / "Sample.v").write_text(text, encoding="utf-8")
        command = suite.command("coqc", "Sample.v", folder=folder)
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)


def judge_rows(suite: Suite, report: Report) -> None:
    """Loads each plugin that the suite has, and compares Rocq's keywords and rules with ours."""
    questions = ("Print Keywords.", "Print Grammar constr. Print Grammar pattern.")
    keywords, rules = (set(compiled(suite, it).stdout.splitlines()) for it in questions)
    rows = tomllib.loads(TABLE.read_text(encoding="utf-8"))["plugin"]
    confirmed = 0
    for row in rows:
        for name in (name for name in row.get("loaded-as", []) if "." in name):
            loaded = [compiled(suite, f'Declare ML Module "{name}". {it}') for it in questions]
            if loaded[0].returncode:
                continue
            unlisted = set(loaded[0].stdout.splitlines()) - keywords - set(row.get("keywords", []))
            old_words = {word for line in rules for word in line.split()}
            new_lines = (line for line in loaded[1].stdout.splitlines() if line not in rules)
            new_rules = [line for line in new_lines if not old_words.issuperset(line.split())]
            unknown = [it for it in new_rules if not any(f'"{word}"' in it for word in KNOWN_RULES)]
            faults = [*sorted(unlisted), *unknown]
            report.check(not faults, f"{suite.name}: {name} adds only what the table says", faults)
            confirmed += 1
    report.check(confirmed >= 3, f"{suite.name}: {confirmed} plugins could be loaded")


@dataclass(frozen=True)
class Judge:
    """Coq 8.20, with the libraries that it has compiled."""

    oracle: Path
    installed: Path

    @staticmethod
    def set_up() -> "Judge":
        STABLE.install(*PACKAGES, *OF_ORACLE)
        oracle = built("RocqCurrentTree.ml", lambda words, at: STABLE.output(*words, folder=at))
        return Judge(oracle, Path(STABLE.output("coqc", "-where").strip()) / "user-contrib")

    def copy_libraries(self, root: Path) -> list[Path]:
        for name in LIBRARIES:
            sources = STABLE.root / self.installed.relative_to("/") / name
            shutil.copytree(sources, root / name, ignore=shutil.ignore_patterns("*.vo*", "*.glob"))
        (root / "_CoqProject").write_text("-R mathcomp mathcomp -Q HB HB -Q Equations Equations\n")
        shutil.copytree(SAMPLES, root / "samples")
        (root / "mixfix.toml").write_text('[rocq]\nversion = "8.20"\n')
        return sorted(path.relative_to(root) for path in root.rglob("*.v"))

    def answer(self, root: Path, file: Path, copies: Sequence[Path]) -> Answer:
        texts = [(folder / file).read_bytes() for folder in (root, *copies)]
        kept = cache(f"rocq/{self.oracle.name}") / digest(bytes(file), *texts)
        if not kept.exists():
            is_sample = file.parts[0] == "samples"
            flags: list[str | Path] = ["-R", self.installed / "mathcomp", "mathcomp"]
            flags += ["-topfile", root / file if is_sample else self.installed / file]
            with scratch() as folder:
                for style, text in zip(program.STYLES, texts[1:], strict=False):
                    (folder / style).write_bytes(text)
                    flags += ["--also", style]
                command = STABLE.command(self.oracle, *flags, folder=folder)
                done = subprocess.run(command, capture_output=True, check=False)
            kept.write_bytes(done.stdout or b"ERR\t0\trun\tno output")
        return [line.split("\t") for line in kept.read_text(errors="replace").splitlines()]


def judge_spans(root: Path, answers: dict[Path, Answer], report: Report) -> None:
    total = 0
    missed = list[str]()
    wrong = list[str]()
    for file, answer in answers.items():
        text = (root / file).read_bytes()
        places = applications(answer, text)
        ours = program.explain(root / file).nodes
        of_terms = {span for span, place in places.items() if place == "term"}
        total += len(of_terms)
        missed += (excerpt(file, text, span) for span in sorted(of_terms - ours.keys()))
        invented = (span for span in sorted(ours.keys() - places.keys()) if ours[span] != "__")
        wrong += (excerpt(file, text, span) for span in invented)
    share = 1 - len(missed) / max(total, 1)
    figure = f"outside tactics, {total - len(missed):,} of {total:,} have the compiler's span"
    report.check(share >= OUTSIDE_TACTICS, f"{figure}: {share:.3%}, of 99% required", missed)
    report.check(not wrong, f"{len(wrong)} are grouped otherwise", wrong)


def judge_libraries(selection: Selection, largest: int, report: Report) -> None:
    judge = Judge.set_up()
    with scratch() as root, compilers_hidden():
        everything = judge.copy_libraries(root)
        samples = [file for file in everything if file.parts[0] == "samples"]
        small = [it for it in everything if (root / it).stat().st_size <= largest]
        files = sorted({*samples, *selection.of(everything if selection.named else small)} - UNFIT)
        with copy_of(root) as one, copy_of(root) as two, copy_of(root) as three:
            copies = (one, two, three)
            for copy, style in zip(copies, program.STYLES, strict=True):
                program.format_in_place([copy / file for file in files], style)
            with ThreadPoolExecutor(JOBS) as pool:
                found = pool.map(lambda file: judge.answer(root, file, copies), files)
                answers = dict(zip(files, found, strict=True))
            changed = [
                sum((copy / it).read_bytes() != (root / it).read_bytes() for it in files)
                for copy in copies
            ]
        refused = [f"{it}: {rows[-1]}" for it, rows in answers.items() if rows[-1][0] != "TREE"]
        report.check(not refused, f"Coq reads {len(files) - len(refused)} of {len(files)}", refused)
        judge_spans(
            root, {it: rows for it, rows in answers.items() if rows[-1][0] == "TREE"}, report
        )
        errors = program.errors([root / file for file in everything])
        report.check(not errors, f"{len(errors)} errors in {len(everything)} files", errors)
    for style, count in zip(program.STYLES, changed, strict=True):
        rows = ((file, row) for file, answer in answers.items() for row in answer)
        broken = [f"{file}: byte {row[2]}" for file, row in rows if row[:2] == ["DIFFERS", style]]
        figure = f"{style}: {count} files change, {len(broken)} read differently"
        report.check(count > 0 and not broken, figure, broken)


def main() -> int:
    parser = Selection.parser(__doc__, default_sample=8)
    add_part_options(parser, ("rows", "newest-rows", "libraries"))
    parser.add_argument("--largest", type=int, default=30_000, metavar="BYTES")
    args = parser.parse_args()
    report = Report(shown=None) if args.list else Report()
    for part, suite in (("rows", STABLE), ("newest-rows", NEW)):
        if part in args.part:
            suite.install(*PACKAGES)
            judge_rows(suite, report)
    if "libraries" in args.part:
        judge_libraries(Selection.from_arguments(args), args.largest, report)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
