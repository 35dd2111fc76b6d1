#!/usr/bin/env python3
"""Runs `check --fix` on HoTT and std++ of Debian unstable, and has its Rocq judge the files."""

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

OPTIONS_OF_LIBRARIES = {"HoTT": ["-noinit", "-indices-matter"], "stdpp": []}
WARNING = re.compile(
    r'line (\d+), characters[^\n]*\nWarning:(?:(?!\nFile ")[^\[])*\[level-tolerance'
)
DEFINED_NAME = re.compile(r"(?m)^(?:def|prf|thm|inst|ind|rec) \S+ <> (\S+)$")


@dataclass(frozen=True)
class Verdict:
    is_accepted: bool
    terms: str
    warned_lines: frozenset[int]


def verdict(installed: Path, root: Path, file: Path) -> Verdict:
    """Loads the file, and prints every definition and proof in it with no notation."""
    library = file.parts[0]
    index = (NEW.root / installed.relative_to("/") / file).with_suffix(".glob").read_text()
    # With their implicit arguments, some of HoTT's proofs take minutes to print.
    questions = "Unset Printing Notations. Set Printing Depth 1000.\n"
    questions += "".join(f"Print {name}.\n" for name in DEFINED_NAME.findall(index))
    places: list[str | Path] = ["-R", installed / library, library, "-topfile", installed / file]
    options = ["-q", *OPTIONS_OF_LIBRARIES[library], *places, "-l", root / file]
    command = NEW.command("coqtop", *options, folder=root)
    done = subprocess.run(command, input=questions, capture_output=True, text=True, check=False)
    warned_lines = frozenset(map(int, WARNING.findall(done.stderr)))
    return Verdict(done.returncode == 0, done.stdout, warned_lines)


def warnings(root: Path) -> list[tuple[Path, int]]:
    found = json.loads(program.attempt("check", "--format", "json", folder=root).stdout)
    return [(Path(it["file"]), it["line"]) for it in found if it["code"] == "level-tolerance"]


def copy_libraries(installed: Path, root: Path) -> None:
    for library, options in OPTIONS_OF_LIBRARIES.items():
        sources = NEW.root / installed.relative_to("/") / library
        shutil.copytree(sources, root / library, ignore=shutil.ignore_patterns("*.vo*", "*.glob"))
        arguments = "".join(f" -arg {option}" for option in options)
        (root / library / "_CoqProject").write_text(f"-R . {library}{arguments}\n")
    (root / "mixfix.toml").write_text(f'[rocq]\nversion = "{NEW.version("coq")}"\n')


def main() -> int:
    selection = Selection.from_command_line(__doc__)
    report = Report()
    NEW.install("coq", "libcoq-hott", "libcoq-stdpp")
    installed = Path(NEW.output("coqc", "-where").strip()) / "user-contrib"
    with scratch() as root:
        copy_libraries(installed, root)
        reported = warnings(root)
        with copy_of(root) as fixed, ThreadPoolExecutor(JOBS) as pool:
            program.run("check", "--fix", fixed)
            left = [f"{file}:{line}" for file, line in warnings(fixed)]
            report.check(
                bool(reported) and not left, f"{len(reported)} warnings, {len(left)} left", left
            )
            files = selection.of(sorted({file for file, _ in reported}))
            before = list(pool.map(lambda file: verdict(installed, root, file), files))
            after = list(pool.map(lambda file: verdict(installed, fixed, file), files))
    judged = list(zip(files, before, after, strict=True))
    broken = [str(it) for it, old, new in judged if not new.is_accepted or old.terms != new.terms]
    printed = sum(new.terms.count("\n") for new in after)
    figure = f"{len(files) - len(broken)} of {len(files)} have the same terms, in {printed:,} lines"
    report.check(not broken and printed > 10 * len(files), figure, broken)
    ours = [
        (file, line, old, new) for file, old, new in judged for it, line in reported if it == file
    ]
    confirmed = sum(line in old.warned_lines for _, line, old, _ in ours)
    report.check(
        confirmed > 0, f"Rocq warns on the lines of {confirmed} of our {len(ours)} warnings"
    )
    lasting = [f"{file}:{line}" for file, line, _, new in ours if line in new.warned_lines]
    report.check(not lasting, f"it still warns on {len(lasting)} of those lines", lasting)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
