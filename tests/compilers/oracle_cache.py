"""Keeps the oracles that GHC builds, and their answers, on disk, since both take minutes."""

import hashlib
import os
import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from debian import Suite
from folders import ORACLES, cache, scratch

# Taken at the start, so that a compiler still runs while it is hidden from mixfix.
ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8"}

Answer = list[list[str]]
"""The fields of each line that an oracle prints for a file."""


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:32]


def compiled(store: Path, source: Path, version: str, flags: Sequence[str]) -> Path:
    """The program, built once for each text and each version of the compiler that it links."""
    program = store / digest(with_imports(source), version.encode())
    if not program.exists():
        with scratch() as folder:
            command = ["ghc", "-v0", "-dynamic", "-rtsopts", *flags]
            command += ["-outputdir", ".", "-o", "oracle", f"-i{ORACLES}", str(source)]
            subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=True)
            (folder / "oracle").rename(program)
    return program


def compiled_in(suite: Suite, source: Path, *packages: str) -> Path:
    """The same with the compiler of another suite, where alone the program runs."""
    key = digest(with_imports(source), suite.version("ghc").encode())
    program = cache(f"current/{suite.name}") / f"{source.stem}-{key}"
    if not program.exists():
        with scratch() as folder:
            flags = ["-v0", "-O1", "-dynamic", "-rtsopts", "-hide-all-packages"]
            flags += (f"-package={it}" for it in ("base", *packages))
            flags += ["-outputdir", ".", "-o", "oracle", f"-i{ORACLES}"]
            suite.output("ghc", *flags, source, folder=folder)
            (folder / "oracle").rename(program)
    return program


def with_imports(main: Path) -> bytes:
    """A program's text, with that of the modules beside it that it imports."""
    text = main.read_bytes()
    beside = (
        path for path in sorted(ORACLES.glob("*.hs")) if f"import {path.stem}".encode() in text
    )
    return text + b"".join(path.read_bytes() for path in beside)


@contextmanager
def running(command: Sequence[str | Path], folder: Path) -> Iterator[Callable[[str], list[str]]]:
    """A function that gives one line to a running oracle, and returns its lines up to `END`."""
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, cwd=folder, stdin=pipe, stdout=pipe, encoding="utf-8", env=ENVIRONMENT
    ) as process:

        def ask(question: str) -> list[str]:
            assert process.stdin and process.stdout
            print(question, file=process.stdin, flush=True)
            lines = []
            while (line := process.stdout.readline()) != "END\n":
                if not line:
                    raise SystemExit(f"the oracle stopped at {question} in {folder}")
                lines.append(line)
            return lines

        yield ask


class Answers:
    """An oracle's answers, by the path and the content of the file."""

    def __init__(self, store: Path, folder: Path) -> None:
        self._store = store
        self._folder = folder

    def absent(self, files: Iterable[Path]) -> list[Path]:
        return [file for file in files if not self._entry(file).exists()]

    def keep(self, file: Path, answer: str) -> None:
        entry = self._entry(file)
        partial = entry.with_suffix(f".{os.getpid()}")
        partial.write_text(answer, encoding="utf-8")
        partial.rename(entry)

    def of(self, file: Path) -> Answer:
        lines = self._entry(file).read_text(encoding="utf-8").split("\n")
        return [line.split("\t") for line in lines if line]

    def _entry(self, file: Path) -> Path:
        return self._store / digest(bytes(file), (self._folder / file).read_bytes())
