#!/usr/bin/env python3
"""Reads real code with the installed libraries and with the built-in tables, and compares."""

import json
import os
import re
import shutil
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import patch

import agda_oracle
import packages
import program
import rocq_plugins
from agda import agda_hidden as compilers_hidden
from corpus import JOBS, Selection
from debian import NEW, STABLE, Suite
from folders import REPOSITORY, scratch
from report import Report, excerpt
from rocq_oracle import LIBRARIES

ROCQ_TABLE = REPOSITORY / "server/languages/rocq/project/builtin.txt"


def explained(files: Sequence[Path]) -> list[program.Explanation]:
    with ThreadPoolExecutor(JOBS) as pool:
        return list(pool.map(program.explain, files))


def compare(name: str, files: Sequence[Path], report: Report) -> None:
    installed = explained(files)
    with compilers_hidden(), scratch() as empty, patch.dict(os.environ, AGDA_DIR=str(empty)):
        built_in = explained(files)
        errors = program.errors(files)
    different = [
        excerpt(file, file.read_bytes(), span)
        for file, real, ours in zip(files, installed, built_in, strict=True)
        for span in sorted(ours.nodes.keys() - real.nodes.keys() - real.unknown.keys())
    ]
    known = sum(len(each.nodes) for each in built_in)
    total = sum(len(each.nodes) for each in installed)
    figure = f"{name}: the tables give {known:,} of {total:,} groupings, {len(different)} otherwise"
    report.check(known > 0 and not different, figure, different)
    report.check(not errors, f"{name}: {len(errors)} errors", errors)


def compare_imports(suite: Suite, selection: Selection, report: Report) -> None:
    """Each module that the table has for a release must bring the notations of the real one."""
    suite.install(*rocq_plugins.PACKAGES)
    installation = suite.root / suite.output("coqc", "-where").strip().lstrip("/")
    release = ".".join(suite.version("coq").split(".")[:2])
    headings = re.findall(r"(?m)^\(\* (\S+) ([\d. ]+) \*\)", ROCQ_TABLE.read_text(encoding="utf-8"))
    names = [name for name, releases in headings if release in releases.split()]
    # MathComp's add-ons are of no use without MathComp, which the table lacks.
    modules = selection.of([name for name in names if not name.startswith("mathcomp.")])
    with (
        scratch() as real,
        scratch() as fresh,
        compilers_hidden(),
        ThreadPoolExecutor(JOBS) as pool,
    ):
        (real / "mixfix.toml").write_text(f'[rocq]\nlibrary = "{installation}"\n')
        (fresh / "mixfix.toml").write_text(f'[rocq]\nversion = "{release}"\n')

        def notations(folder: Path, module: str) -> set[tuple[str, str]]:
            file = folder / f"Uses_{module.replace('.', '_')}.v"
            file.write_text(f"Require Import {module}.\n")
            done = program.run("operators", "--format", "json", file)
            doubts = {("doubt", line.rsplit(": ", 1)[-1][:30]) for line in done.stderr.splitlines()}
            operators = json.loads(done.stdout)["operators"]
            return {
                (it["operator"], json.dumps([it["left"], it["right"]])) for it in operators
            } | doubts

        differences = pool.map(lambda it: notations(real, it) ^ notations(fresh, it), modules)
        wrong = [f"{it}: {sorted(d)[:2]}" for it, d in zip(modules, differences, strict=True) if d]
    figure = f"Rocq {release}: {len(wrong)} of {len(modules)} modules bring other notations"
    report.check(bool(modules) and not wrong, figure, wrong)


def compare_agda(selection: Selection, report: Report) -> None:
    """Each module of the standard library becomes a project of its own, which uses the rest."""
    packages.install("agda-stdlib")
    with scratch() as root, patch.dict(os.environ, AGDA_DIR=str(root / "user")):
        (root / "user").mkdir()
        (root / "user/libraries").write_text("standard.agda-lib\n")
        library = f"name: standard-library\ninclude: {agda_oracle.LIBRARY}\n"
        (root / "user/standard.agda-lib").write_text(library)
        files = []
        for number, file in enumerate(selection.of(agda_oracle.sources(agda_oracle.LIBRARY))):
            project = root / "projects" / str(number)
            (project / file).parent.mkdir(parents=True)
            (project / "own.agda-lib").write_text("depend: standard-library\ninclude: .\n")
            files.append(Path(shutil.copy(agda_oracle.LIBRARY / file, project / file)))
        compare("Agda's standard library", files, report)


def main() -> int:
    selection = Selection.from_command_line(__doc__)
    report = Report()
    for name in ("mathcomp", "stdpp", "flocq", "ext-lib"):
        library = LIBRARIES[name]
        library.install()
        with library.as_project() as root:
            compare(name, [root / file for file in selection.of(library.files())], report)
    # Debian unstable moves on, so only a full run asks it.
    for suite in (STABLE,) if selection.size else (STABLE, NEW):
        compare_imports(suite, selection, report)
    compare_agda(selection, report)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
