"""Runs oracles/HaskellTree.hs on the modules of a Debian package."""

import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import packages
from corpus import JOBS
from folders import ORACLES, cache, scratch
from oracle_cache import ENVIRONMENT, Answer, Answers, compiled, digest, running


@dataclass(frozen=True)
class Package:
    name: str
    source_package: str
    folder: str
    """Where the library's modules are."""
    flags: tuple[str, ...]
    """What its cabal file has GHC run with."""
    private_modules: tuple[str, ...] = ()
    """Files in `folder` that other modules import, and the installed package does not expose."""

    import_root: str = "."

    def root(self) -> Path:
        return packages.source(self.source_package)

    def install(self) -> None:
        packages.install("ghc", f"libghc-{self.name}-dev")

    def modules(self) -> list[Path]:
        root = self.root()
        return sorted(path.relative_to(root) for path in (root / self.folder).rglob("*.hs"))


XMONAD_CONTRIB = Package(
    "xmonad-contrib",
    "xmonad-contrib",
    "XMonad",
    (
        "-DXFT",
        "-DXMONAD_CONTRIB_VERSION_MAJOR=0",
        "-DXMONAD_CONTRIB_VERSION_MINOR=17",
        "-DXMONAD_CONTRIB_VERSION_PATCH=1",
    ),
)
LENS = Package(
    "lens",
    "haskell-lens",
    "src",
    ("-Iinclude", "-DTRUSTWORTHY=1"),
    private_modules=("Control/Lens/Internal/Prelude.hs",),
    import_root="src",
)


class Oracle:
    """Reads each module against the installed package, so that no import is ever rebuilt."""

    def __init__(self, package: Package) -> None:
        package.install()
        self._package = package
        self._private = package.root() / package.folder
        flags = ["-O0", "-package", "ghc"]
        source = ORACLES / "HaskellTree.hs"
        self._program = compiled(cache("haskell"), source, _output("ghc", "--version"), flags)
        self._version = _field(package, "version")
        units = [_field(package, "id"), *_field(package, "depends").split()]
        self._flags = ["-XHaskell2010", *package.flags, "-hide-all-packages"]
        self._flags += (f"-package-id={unit}" for unit in units)
        question = digest(" ".join([self._program.name, *self._flags]).encode())
        self._store = cache(f"haskell/answers-{package.name}-{question}")

    def ask(self, root: Path, files: Sequence[Path]) -> list[Answer]:
        answers = Answers(self._store, root)
        new = answers.absent(files)
        shares = [share for job in range(JOBS) if (share := new[job::JOBS])]
        with ThreadPoolExecutor(JOBS) as pool:
            list(pool.map(lambda share: self._run(root, share, answers), shares))
        return [answers.of(file) for file in files]

    def ask_from_source(self, root: Path, files: Sequence[Path]) -> list[Answer]:
        """Compiles the files together, and takes the modules that they import from `root` first."""
        # The oracle is a plugin, which would make GHC take each module for unsafe.
        with self._started(root, "-fplugin-trustworthy", f"-i{self._package.import_root}") as ask:
            rows = [line.rstrip("\n").split("\t") for line in ask(files)]
        answers: dict[Path, Answer] = {}
        current: Answer = []
        for row in rows:
            if row[0] == "MODULE":
                current = answers.setdefault(Path(row[1]), [])
            else:
                current.append(row)
        # GHC stops at the first module that has an error.
        unreached = [row for row in rows if row[0] == "ERR"] or [["ERR", "it was not compiled"]]
        return [answers.get(file, unreached) for file in files]

    def _run(self, root: Path, files: Sequence[Path], answers: Answers) -> None:
        with self._started(root) as ask:
            for file in files:
                answer = ""
                for line in ask([file]):
                    # The file comes after the private modules that it imports.
                    answer = "" if line.startswith("MODULE\t") else answer + line
                answers.keep(file, answer)

    @contextmanager
    def _started(self, root: Path, *flags: str) -> Iterator[Callable[[Sequence[Path]], list[str]]]:
        """A function that has one running oracle compile files, and gives the lines it prints."""
        with scratch() as imports:
            self._write_private_modules(imports)
            command = [str(self._program), _output("ghc", "--print-libdir"), *self._flags, "-i"]
            command += (*flags, f"-i{imports}")
            with running([*command, "+RTS", "-A64m"], root) as ask:
                yield lambda files: ask("\t".join(map(str, files)))

    def _write_private_modules(self, folder: Path) -> None:
        for module in self._package.private_modules:
            (folder / module).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(self._private / module, folder / module)
        # Cabal writes this module when it builds a package.
        name = f"Paths_{self._package.name.replace('-', '_')}"
        (folder / f"{name}.hs").write_text(
            f"{{-# LANGUAGE Safe #-}}\nmodule {name} where\nimport Data.Version\n"
            f"version = makeVersion [{self._version.replace('.', ', ')}]\n"
        )


def _field(package: Package, name: str) -> str:
    return _output("ghc-pkg", "field", "--global", "--simple-output", package.name, name)


def _output(*command: str) -> str:
    return subprocess.check_output(command, env=ENVIRONMENT, encoding="utf-8").strip()
