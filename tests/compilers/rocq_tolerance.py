#!/usr/bin/env python3
"""Runs `check --fix` on the HoTT library of Debian unstable, and has its Rocq judge the files."""

import json
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import program
from corpus import JOBS, Selection, copy_of
from debian import NEW
from folders import scratch
from report import Report

FLAGS = ("-noinit", "-indices-matter", "-q", "-quiet")
WARNING = re.compile(r'line (\d+), characters[^\n]*\nWarning:(?:(?!\nFile ")[^\[])*\[level-tolerance')


@dataclass(frozen=True)
class Verdict:
    is_accepted: bool
    terms: str
    warned_lines: frozenset[int]


def verdict(installed: Path, root: Path, file: Path) -> Verdict:
    """Loads the file, and prints every definition and proof in it with no notation."""
    index = (NEW.root / installed.relative_to("/") / file).with_suffix(".glob").read_text()
    names = re.findall(r"(?m)^(?:def|prf|thm|inst|ind|rec) \S+ <> (\S+)$", index)
    questions = "Unset Silent. Set Printing All.\n" + "".join(f"Print {it}.\n" for it in names)
    places: list[str | Path] = ["-R", installed, "HoTT", "-topfile", installed / file]
    command = NEW.command("coqtop", *FLAGS, *places, "-l", root / file, folder=root)
    done = subprocess.run(command, input=questions, capture_output=True, text=True, check=False)
    is_accepted = done.returncode == 0 and (not names or any(it in done.stdout for it in names))
    return Verdict(is_accepted, done.stdout, frozenset(map(int, WARNING.findall(done.stderr))))


def warnings(root: Path) -> list[tuple[Path, int]]:
    found = json.loads(program.attempt("check", "--format", "json", folder=root).stdout)
    return [(Path(it["file"]), it["line"]) for it in found if it["code"] == "level-tolerance"]


def main() -> int:
    selection = Selection.from_command_line(__doc__)
    report = Report()
    NEW.install("coq", "libcoq-hott")
    installed = Path(NEW.output("coqc", "-where").strip()) / "user-contrib/HoTT"
    with scratch() as folder:
        sources = NEW.root / installed.relative_to("/")
        compiled = shutil.ignore_patterns("*.vo*", "*.glob")
        root = shutil.copytree(sources, folder / "HoTT", ignore=compiled)
        (root / "_CoqProject").write_text("-R . HoTT -arg -noinit\n")
        (root / "mixfix.toml").write_text(f'[rocq]\nversion = "{NEW.version("coq")}"\n')
        reported = warnings(root)
        with copy_of(root) as fixed, ThreadPoolExecutor(JOBS) as pool:
            program.run("check", "--fix", fixed)
            left = [f"{file}:{line}" for file, line in warnings(fixed)]
            report.check(bool(reported) and not left, f"{len(reported)} warnings, {len(left)} left", left)
            files = selection.of(sorted({file for file, _ in reported}))
            before = list(pool.map(lambda file: verdict(installed, root, file), files))
            after = list(pool.map(lambda file: verdict(installed, fixed, file), files))
    judged = list(zip(files, before, after, strict=True))
    broken = [str(it) for it, old, new in judged if not new.is_accepted or old.terms != new.terms]
    report.check(not broken, f"{len(files) - len(broken)} of {len(files)} have the same terms", broken)
    ours = [(file, line, old, new) for file, old, new in judged for it, line in reported if it == file]
    confirmed = sum(line in old.warned_lines for _, line, old, _ in ours)
    report.check(confirmed > 0, f"Rocq warns on the lines of {confirmed} of our {len(ours)} warnings")
    lasting = [f"{file}:{line}" for file, line, _, new in ours if line in new.warned_lines]
    report.check(not lasting, f"it still warns on {len(lasting)} of those lines", lasting)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
