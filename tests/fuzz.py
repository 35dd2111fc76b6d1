#!/usr/bin/env python3
"""Mutates real files for some minutes for each lexer, and for the incremental path."""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent / "compilers"))

import lean_oracle
import packages
from bison import GRAMMARS
from folders import REPOSITORY, cache, scratch
from prolog import LIBRARY
from report import Report
from rocq_oracle import LIBRARIES as ROCQ_LIBRARIES


def installed(package: str, folder: Path, *patterns: str) -> list[Path]:
    packages.install(package)
    return under(folder, *patterns)


def under(folder: Path, *patterns: str) -> list[Path]:
    return sorted(path for pattern in patterns for path in folder.rglob(pattern))


def rocq_files() -> list[Path]:
    for library in ROCQ_LIBRARIES.values():
        library.install()
    return [file for library in ROCQ_LIBRARIES.values() for file in under(library.folder, "*.v")]


def described_files() -> list[Path]:
    """The samples of the compiler suite, and the descriptions themselves."""
    folder = cache("fuzz/described")
    shutil.copytree(REPOSITORY / "tests/compilers/described-samples", folder, dirs_exist_ok=True)
    descriptions = under(REPOSITORY / "server/languages/own/shipped", "*.toml")
    for description in descriptions:
        (folder / description.stem).mkdir(exist_ok=True)
        shutil.copy(description, folder / description.stem / "mixfix.toml")
    return under(folder, "*.*") * 5


def of_cases(language: str) -> list[Path]:
    """The cases have syntax that the corpora lack, and are all there is of the native language."""
    files = []
    for line in (REPOSITORY / f"tests/cases/{language}.jsonl").read_text().splitlines():
        case = json.loads(line)
        for name, text in case["files"].items():
            file = cache(f"fuzz/{case['id']}") / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, encoding="utf-8")
            files.append(file)
    return files


CORPORA: dict[str, Callable[[], list[Path]]] = {
    "agda": lambda: installed("agda-stdlib", Path("/usr/share/agda-stdlib"), "*.agda"),
    "described": described_files,
    "haskell": lambda: [
        *under(packages.source("xmonad-contrib") / "XMonad", "*.hs"),
        *under(packages.source("haskell-lens") / "src", "*.hs"),
    ],
    "lean": lambda: under(lean_oracle.sources() / "Init", "*.lean"),
    "native": lambda: under(REPOSITORY / "examples", "*.mixfix", "*.rules"),
    "prolog": lambda: installed("swi-prolog-nox", LIBRARY, "*.pl"),
    "rocq": rocq_files,
    "sml": lambda: [
        file
        for folder in ("basis", "mlsource")
        for file in under(packages.source("polyml") / folder, "*.sml", "*.ML", "*.sig")
    ],
    "yacc": lambda: [packages.source(package) / file for package, file in GRAMMARS.items()] * 10,
}


def seeds(target: str) -> list[Path]:
    if target in CORPORA:
        return CORPORA[target]() + of_cases(target)
    return [file for each in CORPORA for file in random.Random(0).choices(seeds(each), k=400)]


def build() -> str:
    """The library's tests, optimised, and with arithmetic that overflows as a panic."""
    command = ["cargo", "test", "--locked", "--lib", "--no-run", "--profile", "quick"]
    command += ["--config", "profile.quick.package.mixfix.overflow-checks=true"]
    output = subprocess.check_output([*command, "--message-format", "json"], cwd=REPOSITORY)
    built = (json.loads(line).get("executable") for line in output.splitlines())
    return str(next(filter(None, built)))


def main() -> int:
    targets = [*CORPORA, "incremental"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(targets))
    parser.add_argument("--seconds", type=int, default=600, help="of processor time for each")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    if unknown := set(arguments.targets) - set(targets):
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    files = {target: seeds(target) for target in arguments.targets or targets}
    tests, report = build(), Report(shown=None)

    def run(target: str) -> None:
        with scratch() as folder:
            (folder / "files").write_text("".join(f"{file}\n" for file in files[target]))
            environment = os.environ | {
                "MIXFIX_FUZZ_FILES": str(folder / "files"),
                "MIXFIX_FUZZ_SECONDS": str(arguments.seconds),
                "MIXFIX_FUZZ_SEED": str(arguments.seed),
            }
            command = [tests, "--exact", f"tests::fuzz::{target}", "--nocapture"]
            done = subprocess.run(
                command, env=environment, stdout=subprocess.PIPE, text=True, check=False
            )
        figures = [line for line in done.stdout.splitlines() if " rounds on " in line]
        report.check(done.returncode == 0 and bool(figures), f"{target}: {' '.join(figures)}")

    with ThreadPoolExecutor(arguments.jobs) as pool:
        list(pool.map(run, files))
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
