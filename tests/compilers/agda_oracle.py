"""Runs oracles/AgdaTree.hs, and keeps its answers on disk, since it takes minutes."""

import hashlib
import os
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

import packages
from folders import ORACLES, cache, scratch

LIBRARY = Path("/usr/share/agda-stdlib")
# Taken at the start, so that the compiler still runs while it is hidden from mixfix.
ENVIRONMENT = {**os.environ, "LC_ALL": "C.UTF-8"}

Answer = list[list[str]]
"""The fields of each line that the oracle prints for a file, with a digest for the tree."""


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:32]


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
        entries = {
            file: self._answers / digest(bytes(file), (folder / file).read_bytes())
            for file in files
        }
        new = [file for file in files if not entries[file].exists()]
        for file, answer in self._run(folder, new):
            if answer.startswith("ERR"):
                # The oracle cannot always build a missing interface, so the compiler gets a turn.
                includes = (f"--include-path={root}" for root in self._roots)
                agda("--no-libraries", *includes, file, folder=self._roots[0])
                ((_, answer),) = self._run(folder, [file])
            partial = entries[file].with_suffix(f".{os.getpid()}")
            partial.write_text(answer)
            partial.rename(entries[file])
        texts = (entries[file].read_text() for file in files)
        return [[line.split("\t") for line in text.splitlines()] for text in texts]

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
    source = ORACLES / "AgdaTree.hs"
    version = agda("--version", folder=ORACLES).stdout
    program = cache("agda") / digest(source.read_bytes(), version.encode())
    if not program.exists():
        with scratch() as folder:
            flags = ["-v0", "-O1", "-dynamic", "-rtsopts", "-package", "Agda", "-package", "mtl"]
            command = ["ghc", *flags, "-outputdir", ".", "-o", "oracle", str(source)]
            subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=True)
            (folder / "oracle").rename(program)
    return program
