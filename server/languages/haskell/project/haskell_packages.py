"""What the modules of a set of Haskell packages export, as their compiler says."""

import hashlib
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from debian import Suite
from folders import cache

PROGRAM = Path(__file__).with_name("HaskellExports.hs").resolve()


class Name(NamedTuple):
    package: str
    module: str
    """The package and module that define it."""
    parent: str
    text: str
    is_type: bool
    fixity: str
    """As in `r5`. Empty for the default."""


@dataclass
class Package:
    name: str
    version: str
    unit: str
    files: dict[str, str]
    """The interface file of each of its own modules."""
    exposed: dict[str, tuple[str, str]]
    """Each module that can be imported, with the unit and the module that it stands for."""


@dataclass
class PackageSet:
    versions: dict[str, str]
    listings: dict[tuple[str, str], list[Name]]
    """What importing a module of a package brings."""
    known_to_compiler: set[Name]
    """Interface files store these as numbers."""


def fields(text: str) -> defaultdict[str, str]:
    """Of a .conf or .cabal file. A field that is repeated has all its values."""
    found = re.findall(
        r"(?m)^( *)([\w-]+):(.*(?:\n(?:\1 .*)?)*)", re.sub(r"(?m)^ *--.*\n", "", text)
    )
    values = defaultdict[str, str](str)
    for _, name, value in found:
        values[name.lower()] = f"{values[name.lower()]}\n{value}".strip()
    return values


def installed(suite: Suite) -> Iterator[Package]:
    suite.install("ghc", *(name for name in suite.packages if re.fullmatch(r"libghc-.*-dev", name)))
    library = suite.ghc_library
    for file in sorted((suite.root / "var/lib/ghc/package.conf.d").glob("*.conf")):
        own = fields(file.read_text(encoding="utf-8"))
        listed = re.findall(r"([\w.']+)(?:\s+from\s+(\S+):([\w.']+))?", own["exposed-modules"])
        modules = [name for name, unit, _ in listed if not unit]
        modules += own["hidden-modules"].replace(",", " ").split()
        folder = own["import-dirs"].replace("${pkgroot}", library)
        files = {name: f"{folder}/{name.replace('.', '/')}.hi" for name in modules}
        files |= {"GHC.Prim": "GHC.Prim"} if own["name"] == "ghc-prim" else {}
        exposed = {name: (unit or own["id"], old or name) for name, unit, old in listed}
        # A private library is no package that one can depend on.
        is_private = own["name"].startswith("z-")
        yield Package(own["name"], own["version"], own["id"], files, {} if is_private else exposed)


def checked_from_source(suite: Suite, folder: Path, others: list[Package]) -> Package:
    """Type-checks the library of a package that the suite lacks."""
    (file,) = folder.glob("*.cabal")
    own = fields(re.split(r"(?mi)^(?:test-suite|executable|benchmark)", file.read_text("utf-8"))[0])
    name, out = own["name"], cache(f"index/{own['name']}")
    modules = re.findall(r"[A-Z][\w.]*", own["exposed-modules"])
    extensions = re.findall(r"\w+", f"{own['default-language']} {own['default-extensions']}")
    flags = [f"-X{each}" for each in extensions] + [f"-i{own['hs-source-dirs'] or '.'}"]
    flags += ["-fno-code", "-fwrite-interface", "-w", f"-this-unit-id={name}", f"-hidir={out}"]
    depended_on = set(re.findall(r"(?m)(?:^|,)\s*([A-Za-z][\w-]*)", own["build-depends"]))
    dependencies = [each for each in others if each.name in depended_on]
    flags += ["-hide-all-packages", *(f"-package-id={each.unit}" for each in dependencies)]
    suite.output("ghc", *flags, *modules, folder=folder)
    files = {
        ".".join(hi.relative_to(out).with_suffix("").parts): str(hi) for hi in out.rglob("*.hi")
    }
    handed_on = re.findall(r"[A-Z][\w.]*", own["reexported-modules"])
    exposed = {
        it: each.exposed[it] for each in dependencies for it in handed_on if it in each.exposed
    }
    return Package(name, own["version"], name, files, exposed | {it: (name, it) for it in modules})


def interfaces(suite: Suite, packages: list[Package]) -> dict[str, list[list[str]]]:
    """The rows that the program prints for each file."""
    paths = [path for each in packages for path in each.files.values()]
    folder = cache(f"index/{suite.name}")
    answer = folder / f"rows-{hashlib.sha256(' '.join(paths).encode()).hexdigest()[:16]}"
    if not answer.exists():
        program = folder / "exports"
        suite.output("ghc", "-package", "ghc", "-outputdir", folder, "-o", program, PROGRAM)
        command = suite.command(program, suite.ghc_library)
        text = subprocess.check_output(command, input="\n".join(paths), encoding="utf-8")
        answer.write_text(text, encoding="utf-8")
    rows: dict[str, list[list[str]]] = {}
    current: list[list[str]] = []
    for line in answer.read_text(encoding="utf-8").splitlines():
        kind, *rest = row = line.split("\t")
        if kind == "FILE":
            current = rows.setdefault(rest[0], [])
        else:
            current.append(row)
    return rows


def read(suite: Suite, sources: list[Path]) -> PackageSet:
    packages = list(installed(suite))
    rows = interfaces(suite, packages)
    built = [checked_from_source(suite, folder, packages) for folder in sources]
    rows |= interfaces(suite, built)
    packages += built
    # The packages that are wired into the compiler go by their bare names.
    units = {each.name: each for each in packages} | {each.unit: each for each in packages}
    fixities = {
        (path, row[1], bool(row[2])): row[3]
        for path, own in rows.items()
        for row in own
        if row[0] == "FIXITY"
    }
    found = PackageSet({each.name: each.version for each in packages}, {}, set())

    def exports(unit: str, module: str) -> Iterator[Name]:
        for row in rows[units[unit].files[module]]:
            if row[0] == "EXPORT" and row[4][0] not in "([":
                _, home_unit, home, parent, text, is_type, is_known = row
                owner = units.get(home_unit)
                path = owner.files.get(home) if owner else None
                fixity = fixities.get((path, text, bool(is_type)), "") if path else "?"
                name = Name(owner.name if owner else "?", home, parent, text, bool(is_type), fixity)
                found.known_to_compiler.update([name] if is_known else [])
                yield name

    for package in packages:
        for module, (unit, original) in package.exposed.items():
            if unit in units and original in units[unit].files:
                found.listings[package.name, module] = list(exports(unit, original))
    return found
