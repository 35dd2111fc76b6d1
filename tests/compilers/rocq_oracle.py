"""Asks Coq 8.16 how it reads the files of Debian's libraries."""

import re
import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache as remembered
from pathlib import Path

import packages
from corpus import JOBS, Reading
from folders import ORACLES, cache, scratch
from oracle_cache import ENVIRONMENT, Answer, Answers, digest
from program import Span

INSTALLED = Path("/usr/lib/ocaml/coq")


@dataclass(frozen=True)
class Library:
    package: str
    folder: Path
    name: str
    option: str = "-Q"
    """With `-R`, its files require one another by their bare names."""
    parts: tuple[str, ...] = (".",)
    """Its own folders, where other packages install into `folder` too."""

    def install(self) -> None:
        packages.install("coq", self.package)

    def files(self) -> list[Path]:
        found = (path for part in self.parts for path in (self.folder / part).rglob("*.v"))
        return sorted(path.relative_to(self.folder) for path in found)

    @contextmanager
    def as_project(self) -> Iterator[Path]:
        """A copy of the sources, with the project file that Debian does not install."""
        with scratch() as root:
            for file in self.files():
                (root / file).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(self.folder / file, root / file)
            (root / "_CoqProject").write_text(f"{self.option} . {self.name}\n")
            yield root

    def flags(self, file: Path) -> list[str]:
        if self.name == "Coq":
            return ["-noinit"] if file.parts[0] == "Init" else []
        return [self.option, str(self.folder), self.name]

    def answers(self, root: Path, files: Sequence[Path]) -> list[Answer]:
        """For the texts under `root`, which are read against the installed imports."""
        kept = Answers(cache(f"rocq/{_oracle().name}/{self.name}"), root)
        with ThreadPoolExecutor(JOBS) as pool:
            list(pool.map(lambda file: kept.keep(file, self._ask(root, file)), kept.absent(files)))
        return [kept.of(file) for file in files]

    def read(self, root: Path, files: Sequence[Path]) -> list[Reading]:
        answers = zip(files, self.answers(root, files), strict=True)
        return [_reading(answer, (root / file).read_bytes()) for file, answer in answers]

    def _ask(self, root: Path, file: Path) -> str:
        """Proofs are run only if the file fails without them."""
        place: list[str | Path] = ["-topfile", self.folder / file, "--text", root / file]
        for speed in (["--admit"], []):
            with scratch() as folder:  # `lia` leaves a cache where it runs.
                command = [_oracle(), *speed, *self.flags(file), *place]
                done = subprocess.run(
                    command, capture_output=True, cwd=folder, env=ENVIRONMENT, check=False
                )
            output = done.stdout.decode(errors="replace")
            if done.returncode == 0 or "\tparse\t" in output:
                break
        return output or "ERR\t0\trun\tno output"


def _contributed(package: str, name: str, option: str = "-Q") -> Library:
    return Library(f"libcoq-{package}", INSTALLED / "user-contrib" / name, name, option)


LIBRARIES = {
    "stdlib": Library("libcoq-stdlib", INSTALLED / "theories", "Coq", "-R"),
    "mathcomp": replace(
        _contributed("mathcomp-algebra", "mathcomp", "-R"),
        parts=("ssreflect", "fingroup", "algebra"),
    ),
    "stdpp": _contributed("stdpp", "stdpp"),
    "iris": _contributed("iris", "iris"),
    "flocq": _contributed("flocq", "Flocq", "-R"),
    "ext-lib": _contributed("ext-lib", "ExtLib"),
}


BUILD = ["ocamlfind", "ocamlopt", "-rectypes", "-thread", "-linkall", "-linkpkg", "-o", "oracle"]
BUILD += ["-package", "coq-core.toplevel,findlib.dynload"]


def built(main: str, run: Callable[[list[str], Path], object]) -> Path:
    """The oracle of that source file. `run` runs a command in a folder."""
    sources = [ORACLES / "RocqShape.ml", ORACLES / main]
    program = cache("rocq/oracles") / digest(*(source.read_bytes() for source in sources))
    if not program.exists():
        with scratch() as folder:
            run([*BUILD, *(Path(shutil.copy(source, folder)).name for source in sources)], folder)
            (folder / "oracle").rename(program)
    return program


@remembered
def _oracle() -> Path:
    packages.install("coq", "libcoq-core-ocaml-dev", "ocaml-findlib")
    return built("RocqTree.ml", lambda words, folder: subprocess.run(words, cwd=folder, check=True))


def applications(answer: Answer, text: bytes) -> dict[Span, str]:
    """Where each stands: in a `term`, a `tactic` or a `declaration`. A constant has no place."""
    found = {}
    for _, start, end, place, key in (row for row in answer if row[0] == "NOTATION"):
        parts = key.split(" ")
        # Coq's lexer gives one byte to `?name`.
        name = re.match(rb"\?[A-Za-z_][\w']*", text[int(end) - 1 : int(end) + 80])
        span = (int(start), int(end) - 1 + (len(name[0]) if name else 1))
        is_group = "_" in parts and len(parts) > 1
        if is_group or span not in found:
            found[span] = place if is_group else ""
    return found


def _reading(answer: Answer, text: bytes) -> Reading:
    places = applications(answer, text)
    counted = frozenset(span for span, place in places.items() if place in ("term", "tactic"))
    is_clean = answer[-1][0] == "TREE"
    last = " ".join(answer[-1])
    return Reading(counted, last, is_clean, unseen=frozenset(places.keys() - counted))
