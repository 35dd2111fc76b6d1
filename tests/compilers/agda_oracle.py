"""Runs oracles/AgdaTree.hs, and keeps its answers on disk, since it takes minutes."""

import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

import packages
from folders import ORACLES, cache, scratch
from oracle_cache import ENVIRONMENT, Answer, Answers, compiled, digest

LIBRARY = Path("/usr/share/agda-stdlib")
GROUPING_ERROR = "Could not parse the|Don't know how to parse"


def sources(root: Path) -> list[Path]:
    return sorted(path.relative_to(root) for path in root.rglob("*.agda"))


def agda(*args: str | Path, folder: Path, **variables: str) -> subprocess.CompletedProcess[str]:
    environment = ENVIRONMENT | variables
    return subprocess.run(
        ["agda", *args], cwd=folder, env=environment, capture_output=True, text=True, check=False
    )


def built_library() -> Path:
    """A copy of the library with its interfaces, to which the compiler may add the missing ones."""
    packages.install("agda-bin", "agda-stdlib", "libghc-agda-dev")
    copy = cache("agda") / f"library-{_fingerprint([LIBRARY])}"
    if not copy.exists():
        with scratch() as folder:
            shutil.copytree(LIBRARY, folder / "copy").rename(copy)
    return copy


class Oracle:
    """Reads texts as if they stood in the first root, so that no import is ever rebuilt."""

    def __init__(self, *roots: Path) -> None:
        self._roots = roots
        self._program = _compiled()
        self._answers = cache(f"agda/answers-{self._program.name}-{_fingerprint(roots)}")

    def ask(self, folder: Path, files: Sequence[Path]) -> list[Answer]:
        answers = Answers(self._answers, folder)
        for file, answer in self._run(folder, answers.absent(files)):
            if answer.startswith("ERR") and not re.search(GROUPING_ERROR, answer):
                # The oracle cannot always build a missing interface, so the compiler gets a turn.
                includes = (f"--include-path={root}" for root in self._roots)
                flags = ("--no-libraries", "--only-scope-checking", *includes)
                agda(*flags, file, folder=self._roots[0])
                ((_, answer),) = self._run(folder, [file])
            answers.keep(file, answer)
        return [answers.of(file) for file in files]

    def _run(self, folder: Path, files: Sequence[Path]) -> Iterator[tuple[Path, str]]:
        if not files:
            return
        with subprocess.Popen(
            [self._program, *self._roots, "+RTS", "-A128m"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env=ENVIRONMENT,
        ) as process:
            assert process.stdin and process.stdout
            for file in files:
                print(self._roots[0] / file, folder / file, sep="\t", file=process.stdin)
                process.stdin.flush()
                answer = ""
                while (line := process.stdout.readline()) != "END\n":
                    if not line:
                        raise SystemExit(f"the oracle stopped at {folder / file}")
                    if line.startswith("TREE"):
                        line = f"TREE\t{digest(line.encode())}\n"
                    answer += line
                yield file, answer


def _fingerprint(roots: Sequence[Path]) -> str:
    files = ((root, file) for root in roots for file in sources(root))
    return digest(*(bytes(file) + (root / file).read_bytes() for root, file in files))


def _compiled() -> Path:
    packages.install("ghc", "libghc-agda-dev")
    version = agda("--version", folder=ORACLES).stdout
    flags = ["-O1", "-package", "Agda", "-package", "mtl"]
    return compiled(cache("agda"), ORACLES / "AgdaTree.hs", version, flags)
