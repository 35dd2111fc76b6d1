"""mixfix on real code, against other programs and against itself on one core."""

import os
import shutil
import statistics
import subprocess
import time
from functools import partial
from pathlib import Path
from unittest.mock import patch

import packages
import program
from agda_oracle import agda, built_library
from folders import scratch
from haskell_oracle import XMONAD_CONTRIB
from measure import RUNS, in_turns, run, seconds
from prolog import LIBRARY
from report import Report
from rocq_oracle import LIBRARIES as ROCQ_LIBRARIES
from session import session_in

MATHCOMP = ROCQ_LIBRARIES["mathcomp"]

READ_LOOP = """
current_prolog_flag(argv, Files),
forall(member(File, Files),
       ( open(File, read, In),
         repeat, catch(read_term(In, Term, []), _, fail), Term == end_of_file, !,
         close(In) ))
"""


def corpora() -> dict[str, Path]:
    packages.install("swi-prolog-nox")
    XMONAD_CONTRIB.install()
    MATHCOMP.install()
    return {
        "SWI-Prolog's library": LIBRARY,
        "xmonad-contrib": XMONAD_CONTRIB.root() / XMONAD_CONTRIB.folder,
        "Agda's standard library": built_library(),
        "Poly/ML": packages.source("polyml") / "mlsource",
        "MathComp's algebra": MATHCOMP.folder / "algebra",
    }


def prolog_check(report: Report) -> None:
    """A check of the library on one core, against only reading its terms."""
    packages.install("swi-prolog-nox")
    files = sorted(LIBRARY.rglob("*.pl"))
    command = ["swipl", "--threads=false", "-f", "none", "-g", READ_LOOP, "-t", "halt", "--"]

    def read() -> None:
        subprocess.run([*command, *files], stderr=subprocess.DEVNULL, check=True)

    ours, theirs = in_turns(lambda: run("check", "--jobs", "1", LIBRARY), read)
    compare(report, "prolog-check", ours, "read_term", theirs, required=1.6)


def jobs(report: Report) -> None:
    for name, folder in corpora().items():
        one, two = in_turns(*(partial(run, "check", "--jobs", count, folder) for count in "12"))
        report.check(
            one >= 1.6 * two,
            f"jobs: {name} takes {one * 1000:.0f} ms with one and {two * 1000:.0f} ms with two: "
            f"{one / two:.2f} times faster, of 1.6 required",
        )


def agda_cold(report: Report) -> None:
    """The wait for one line's grouping, against the least that the compiler can be asked."""
    with scratch() as folder:
        root = shutil.copytree(built_library(), folder / "library")
        file = root / "Data/Nat/Properties.agda"
        lines = file.read_text(encoding="utf-8").splitlines()
        line = next(n for n, text in enumerate(lines, 1) if text.startswith("m+n∸n≡m :"))

        def scope_check() -> None:
            done = agda("--no-libraries", "-i.", "--only-scope-checking", file, folder=root)
            if done.returncode or done.stdout.count("Checking ") > 1:
                raise SystemExit(f"Agda failed, or had to build an import:\n{done.stdout}")

        def explain() -> None:
            done = program.run("explain", f"{file}:{line}")
            if "((m + n) ∸ n)" not in done.stdout:
                raise SystemExit(f"mixfix did not group line {line}:\n{done.stdout}{done.stderr}")

        def cold() -> float:
            with scratch() as home:
                folders = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "AGDA_DIR"), str(home))
                with patch.dict(os.environ, folders):
                    return seconds(explain)

        ours = statistics.median(cold() for _ in range(RUNS))
        theirs = seconds(scope_check)
    compare(report, "agda-cold", ours, "Agda", theirs, required=300)


def first_hover(root: Path, name: str, line: int, operator: str, expected: str) -> float:
    """The seconds from starting a server to its hover on an operator of a file's line."""
    text = (root / name).read_text(encoding="utf-8")
    column = text.split("\n")[line].index(operator)
    start = time.perf_counter()
    with session_in(root, {}) as server:
        uri = server.open_saved(name, text)
        answer = server.exchange(server.hover(uri, line, column))
        taken = time.perf_counter() - start
    if expected not in str(answer):
        raise SystemExit(f"mixfix did not group line {line + 1}: {answer}")
    return taken


def rocq_cold(report: Report) -> None:
    """From starting the server to its first hover, against a compiler that skips the proofs."""
    MATHCOMP.install()
    with MATHCOMP.as_project() as root, scratch() as built:
        name = "ssreflect/ssrnat.v"
        rows = (root / name).read_text(encoding="utf-8").split("\n")
        line = next(n for n, row in enumerate(rows) if row.startswith("Lemma sqrnD"))

        def hover() -> float:
            return first_hover(root, name, line, "^", expected="((m + n) ^ 2) = ")

        def compile_statements() -> None:
            command = ["coqc", "-vos", shutil.copy(root / name, built)]
            subprocess.run(command, cwd=built, capture_output=True, check=True)

        turns = [(hover(), seconds(compile_statements)) for _ in range(RUNS)]
    ours, theirs = map(statistics.median, zip(*turns, strict=True))
    compare(report, "rocq-cold", ours, "coqc -vos", theirs, required=50)


def haskell_check(report: Report) -> None:
    """A check of a whole package on one core, against a linter that also finds spare pairs."""
    packages.install("hlint")
    XMONAD_CONTRIB.install()
    root = XMONAD_CONTRIB.root()
    files = [root / file for file in XMONAD_CONTRIB.modules()]
    # A program that skips these files, or finds no operator in them, would be fast too.
    if not program.explain(root / "XMonad/Prompt.hs").nodes:
        raise SystemExit("mixfix groups nothing in XMonad/Prompt.hs")

    def check() -> None:
        done = program.run("check", "--jobs", "1", *files)
        if done.returncode:
            raise SystemExit(f"mixfix found errors:\n{done.stdout}{done.stderr}")

    def lint() -> None:
        defines = (f"--cpp-define={flag.removeprefix('-D')}" for flag in XMONAD_CONTRIB.flags)
        command: list[str | Path] = ["hlint", "--threads=1", "--no-exit-code", *defines, *files]
        subprocess.run(command, cwd=root, capture_output=True, check=True)

    ours = statistics.median(seconds(check) for _ in range(RUNS))
    compare(report, "haskell-check", ours, "hlint", seconds(lint), required=300)


def compare(
    report: Report, name: str, ours: float, rival: str, theirs: float, required: float
) -> None:
    report.check(
        theirs >= required * ours,
        f"{name}: mixfix {ours * 1000:.1f} ms, {rival} {theirs:.2f} s: "
        f"{theirs / ours:.1f} times faster, of {required} required",
    )
