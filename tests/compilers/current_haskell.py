"""Debian's Haskell packages as corpora, read by the renamer of that suite's GHC."""

import re
import shutil
import urllib.error
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from corpus import JOBS, Corpus, Reading
from debian import Suite
from folders import ORACLES, cache
from haskell_reading import reading
from oracle_cache import Answers, compiled_in, running

ORACLE_NEEDS = ("ghc", "Cabal", "bytestring", "containers", "directory", "exceptions", "filepath")
LARGEST_SOURCE = 400_000
"""In bytes, packed. The larger packages are mostly generated bindings."""


class Oracle:
    """Reads each module against the installed package, so that no import is ever rebuilt."""

    def __init__(self, suite: Suite, package: str) -> None:
        self._suite, self.root = suite, suite.source(package)
        self._cabal = next(self.root.glob("*.cabal")).name
        self._program = compiled_in(suite, ORACLES / "HaskellPackage.hs", *ORACLE_NEEDS)
        self._store = cache(f"current/{suite.name}/{self._program.name}-answers/{package}")
        self._flags = self._with_all_modules_exposed(self._cabal.removesuffix(".cabal"))

    def _with_all_modules_exposed(self, name: str) -> list[str]:
        registered = (self._suite.root / "var/lib/ghc/package.conf.d").glob(f"{name}-[0-9]*.conf")
        text = next(registered).read_text(encoding="utf-8")

        def field(name: str) -> str:
            return "".join(re.findall(rf"(?m)^{name}:(.*(?:\n[ \t].*)*)", text))

        listed = f"{field('exposed-modules')} {field('hidden-modules')}".replace(",", " ")
        modules = ", ".join(re.findall(r"\S+(?:\s+from\s+\S+)?", listed))
        rest = re.sub(r"(?m)^(?:exposed|hidden)-modules:.*(?:\n[ \t].*)*\n", "", text)
        database = self._store / "package.conf.d"
        if not (database / "package.cache").exists():
            database.mkdir(exist_ok=True)
            (database / "own.conf").write_text(f"{rest}\nexposed-modules: {modules}\n", "utf-8")
            self._suite.output("ghc-pkg", "recache", f"--package-db={database}")
        units = [*field("id").split(), *field("depends").split()]
        flags = [f"-package-db={database}", "-hide-all-packages"]
        return flags + [f"-package-id={unit}" for unit in units]

    def _started(self, root: Path) -> AbstractContextManager[Callable[[str], list[str]]]:
        arguments = (self._suite.ghc_library, self._cabal, *self._flags, "+RTS", "-A64m")
        return running(self._suite.command(self._program, *arguments, folder=root), root)

    def modules(self) -> list[Path]:
        listed = self._store / "modules"
        if not listed.exists():
            with self._started(self.root) as ask:
                listed.write_text("".join(line.removeprefix("FILE\t") for line in ask("")), "utf-8")
        return sorted(set(map(Path, listed.read_text("utf-8").splitlines())))

    def read(self, root: Path, files: Sequence[Path]) -> list[Reading]:
        answers = Answers(self._store, root)
        new = answers.absent(files)
        while new:
            # An import that fails spoils what the process knows of that module, so it starts again.
            with self._started(root) as ask:
                answer = ""
                while new and not re.search(r"(?m)^ERR", answer):
                    answer = "".join(ask(str(new[0])))
                    answers.keep(new.pop(0), answer)
        readings = (reading(file, (root / file).read_bytes(), answers.of(file)) for file in files)
        # The text of an error has columns in it, which formatting moves.
        return [each if each.clean else replace(each, digest="error") for each in readings]


def libraries(suite: Suite) -> list[str]:
    """The packages of a modest size, those that most others depend on first."""
    names = [name for name in suite.packages if re.fullmatch(r"libghc-.*-dev", name)]
    wishes = " ".join(suite.packages[name].get("Depends", "") for name in names)
    modest = [name for name in names if suite.source_size(name) <= LARGEST_SOURCE]
    return sorted(modest, key=lambda name: (-wishes.count(f"{name}-"), name))


def corpus(suite: Suite, names: Sequence[str], count: int) -> Corpus:
    """The first so many of the packages that have a source with modules, side by side."""
    root = cache(f"current/{suite.name}/packages-{count}")
    oracles, files = dict[str, Oracle](), list[Path]()
    for name in names:
        if len(oracles) == count:
            break
        try:
            source = suite.source(name)
        except urllib.error.HTTPError as problem:
            print(f"     {name} is passed over: its source cannot be fetched ({problem})")
            continue
        suite.install("ghc", name)
        if any(source.glob("*.cabal")) and (modules := (oracle := Oracle(suite, name)).modules()):
            oracles[name] = oracle
            files += (name / module for module in modules)
            shutil.copytree(source, root / name, dirs_exist_ok=True, ignore_dangling_symlinks=True)

    def read(folder: Path, paths: Sequence[Path]) -> list[Reading]:
        def of_package(name: str) -> list[Reading]:
            own = [path.relative_to(name) for path in paths if path.parts[0] == name]
            return oracles[name].read(folder / name, own)

        with ThreadPoolExecutor(JOBS) as pool:
            return [each for readings in pool.map(of_package, oracles) for each in readings]

    title = f"{len(oracles)} packages, by GHC {suite.version('ghc')}"
    return Corpus(title, root, files, read, min_agreement=0.95, counts_assumed=False)
