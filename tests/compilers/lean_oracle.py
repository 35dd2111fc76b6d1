"""Asks Lean 4 how it reads files, through oracles/LeanTree.lean."""

import os
import subprocess
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache as remembered
from pathlib import Path

from corpus import JOBS, Reading
from folders import ORACLES, REPOSITORY, cache, scratch
from oracle_cache import Answer, Answers, digest
from program import Span

VERSION = "4.33.0"
SOURCE = ORACLES / "LeanTree.lean"

LEAN_S_OWN_FORMS = "Lean.Parser."
ITS_OPERATORS = ("Lean.Parser.Term.arrow", "Lean.Parser.Term.subst")
KEYWORD_FORMS = ("termIfThenElse", "termDepIfThenElse", "termIfLet", "boolIfThenElse")


@remembered
def installation() -> Path:
    command = [str(REPOSITORY / "tests/conda-install.sh"), "lean4", VERSION]
    return Path(subprocess.check_output(command, encoding="utf-8").strip())


def sources() -> Path:
    return installation() / "src/lean"


def environment() -> dict[str, str]:
    return {**os.environ, "PATH": f"{installation() / 'bin'}{os.pathsep}{os.environ['PATH']}"}


@remembered
def oracle() -> Path:
    """The program, built once for each text of it."""
    program = cache("lean") / f"tree-{digest(SOURCE.read_bytes(), VERSION.encode())}"
    if not program.exists():
        library = installation() / "lib/lean"
        link = ["-leanshared", "tree.c", f"-L{library}", "-lleanshared", f"-Wl,-rpath,{library}"]
        with scratch() as folder:
            (folder / SOURCE.name).write_bytes(SOURCE.read_bytes())
            for command in (
                ["lean", "-c", "tree.c", SOURCE.name],
                ["leanc", "-O1", "-DNDEBUG", *link, "-o", "tree"],
            ):
                subprocess.run(command, cwd=folder, env=environment(), check=True)
            (folder / "tree").rename(program)
    return program


def _run(*arguments: str | Path, built: Path | None = None) -> str:
    variables = environment() | ({"LEAN_PATH": str(built)} if built else {})
    done = subprocess.run(
        [oracle(), *arguments], env=variables, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode not in (0, 1):
        raise SystemExit(f"the oracle exited {done.returncode}:\n{done.stderr}")
    return done.stdout


def elaborate(root: Path, files: Sequence[Path], built: Path | None = None) -> list[Reading]:
    """What the files import must come with Lean, or be compiled in the folder `built`."""
    answers = Answers(cache(f"lean/{oracle().name}-elaborated"), root)

    def ask(file: Path) -> None:
        module = ".".join(file.with_suffix("").parts)
        answers.keep(file, _run("--module", module, root / file, built=built))

    with ThreadPoolExecutor(JOBS) as pool:
        list(pool.map(ask, answers.absent(files)))
    return [_reading(answers.of(file)) for file in files]


def parse(root: Path, files: Sequence[Path], packages: Sequence[Path]) -> list[Reading]:
    """By the parser alone. Imports are read as source, from the root and from `packages`."""
    answers = Answers(cache(f"lean/{oracle().name}-parsed"), root)
    if absent := answers.absent(files):
        folders = [word for folder in (root, *packages) for word in ("--unbuilt", str(folder))]
        printed = "\n" + _run(*folders, *(root / file for file in absent))
        for answer in printed.split("\nFILE\t")[1:]:
            path, _, rows = answer.partition("\n")
            answers.keep(Path(path).relative_to(root.resolve()), rows)
    return [_reading(answers.of(file)) for file in files]


def _is_application(place: str, category: str, kind: str, key: str) -> bool:
    """A rule with an outer hole, but no call, field, index or keyword such as `fun` and `if`."""
    is_open = key.startswith("_ ") or key.endswith(" _")
    is_own_form = kind.startswith(LEAN_S_OWN_FORMS) and kind not in ITS_OPERATORS
    is_keyword = kind.startswith(KEYWORD_FORMS) or (key[0].isascii() and key[0].isalpha())
    is_suffix = "term__[" in kind
    is_term = category == "term" and place != "quotation"
    return is_open and is_term and not (is_own_form or is_keyword or is_suffix)


def _reading(answer: Answer) -> Reading:
    applications: set[Span] = set()
    other_nodes: set[Span] = set()
    for row in answer:
        if row[0] == "NOTATION":
            span = (int(row[1]), int(row[2]))
            (applications if _is_application(*row[3:7]) else other_nodes).add(span)
    errors = [row[3] for row in answer if row[0] == "ERR" and row[2] != "import"]
    trees = [" ".join(row) for row in answer if row[0] == "TREE"]
    return Reading(
        spans=frozenset(applications),
        other_nodes=frozenset(other_nodes),
        digest=" ".join(trees),
        clean=bool(trees) and not errors,
        complaint="\n".join(errors),
    )
