"""Prints the built-in index of Haskell modules, from the interface files of the installed GHC.

python3 scripts/haskell_index.py > server/languages/haskell/project/index.txt

Each line is one of these, with tabs between its columns:

defines PACKAGE MODULE GROUP...  The names that a module defines. A group is `NAME NAME...`, or
                                 `(PARENT NAME NAME...`. A type starts with `;`. A declared fixity
                                 follows a comma, as in `++,r5`, and `,?` is an unknown one.
exports PACKAGE MODULE PICK...   What importing a module brings. A pick is `7`, all of the `defines`
                                 line with that number, or `7:0-3,9`, some of its names.
keys VERSION KEY...              `KEY=7:3`: the name that this GHC stores as a number, in hex.

The fixities that differ between the versions of a package are kept in changes.txt, beside the
index. A test fails if the new index has a fixity that a line of that file does not give.
"""

import re
import string
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from pathlib import Path

WITH_GHC = """
    array base binary bytestring containers deepseq directory exceptions filepath ghc-bignum
    ghc-prim haskeline mtl parsec pretty process stm template-haskell text time transformers unix
    xhtml
"""
LIBRARIES = """
    HUnit QuickCheck aeson async attoparsec bifunctors comonad conduit contravariant hashable
    hedgehog hspec hspec-core hspec-expectations lens megaparsec microlens microlens-mtl
    microlens-platform optparse-applicative parser-combinators pipes prettyprinter profunctors
    random scientific semigroupoids servant servant-server split tasty tasty-hunit tasty-quickcheck
    unordered-containers vector
"""

# What later versions of base export besides: (module, home, name, is a type, fixity).
LATER_IN_BASE = [
    ("Prelude", "GHC.Types", "~", True, "n4"),
    ("Data.List", "GHC.List", "!?", False, "l9"),
    ("Data.Bits", "Data.Bits", ".^.", False, "l6"),
    *(("Data.Bits", "Data.Bits", shift, False, "l8") for shift in (".<<.", ".>>.", "!<<.", "!>>.")),
]

# With -dppr-debug a name is printed as in `GHC.Types.Int{(w) tc 3u}`: its space, then its key.
NAME = re.compile(r"((?:[A-Z][\w']*\.)+)(\S+?)\{(?:\(w\) )?(v|d|tc) (\w+)\}")
FIXITY = re.compile(r"infix([lr]?) (\d) (\S+?)\{(v|d|tc)\}")
FIRST_DECLARATION = re.compile(r"[0-9a-f]{32}$")
BASE_62 = string.digits + string.ascii_lowercase + string.ascii_uppercase
# It is part of the compiler, and has no interface file.
PRIMITIVES = "GHC.Prim"


@dataclass(frozen=True)
class Package:
    name: str
    folder: Path
    own_modules: frozenset[str]
    # Each module that can be imported, with the package id and the module that it stands for.
    exposed: tuple[tuple[str, str, str], ...]
    depends: tuple[str, ...]


@dataclass(frozen=True, order=True)
class Name:
    module: str
    parent: str
    text: str
    is_type: bool


@dataclass
class Interface:
    exports: list[Name] = field(default_factory=list)
    # Record fields are printed without their module, so they hold that of their parent.
    fields: set[Name] = field(default_factory=set)
    fixities: dict[tuple[str, bool], str] = field(default_factory=dict)
    keys: dict[int, Name] = field(default_factory=dict)


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


@cache
def packages() -> dict[str, Package]:
    found: dict[str, Package] = {}
    for record in output_of("ghc-pkg", "dump", "--global", "--expand-pkgroot").split("\n---\n"):
        fields = defaultdict(str, re.findall(r"^([\w-]+):(.*(?:\n .*)*)", record, re.MULTILINE))
        unit = fields["id"].strip()
        listed = re.findall(r"([\w.']+)(?:\s+from\s+(\S+):([\w.']+))?", fields["exposed-modules"])
        own = [name for name, source, _ in listed if not source]
        found[unit] = Package(
            name=fields["name"].strip(),
            folder=Path(fields["import-dirs"].strip()),
            own_modules=frozenset(own + fields["hidden-modules"].replace(",", " ").split()),
            exposed=tuple((name, source or unit, old or name) for name, source, old in listed),
            depends=tuple(fields["depends"].split()),
        )
    return found


@cache
def reachable(unit: str) -> frozenset[str]:
    depends = [each for each in packages()[unit].depends if each in packages()]
    return frozenset([unit]).union(*map(reachable, depends))


@cache
def defining_unit(user: str, module: str) -> str:
    if module in packages()[user].own_modules:
        return user
    units = [unit for unit in reachable(user) if module in packages()[unit].own_modules]
    if len(units) != 1:
        sys.exit(f"{user} uses {module}, which is in {len(units)} of its dependencies")
    return units[0]


def heading_lines(path: Path) -> Iterator[str]:
    """What GHC prints before the declarations, which would take it much longer."""
    command = ["ghc", "--show-iface", str(path), "-dppr-debug", "-dppr-cols=10000000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        for line in process.stdout or []:
            if FIRST_DECLARATION.match(line):
                process.kill()
                return
            yield line.rstrip("\n")
    if process.returncode:
        sys.exit(f"GHC could not read {path}")


def add_export(interface: Interface, line: str) -> None:
    def add(match: re.Match[str], parent: str) -> None:
        module, text, space, key = match.groups()
        name = Name(module[:-1], parent, text, space == "tc")
        interface.exports.append(name)
        # Keys tagged `r` are made up while reading.
        if key[0] != "r":
            number = sum(BASE_62.index(digit) * 62**at for at, digit in enumerate(key[:0:-1]))
            interface.keys[ord(key[0]) << 22 | number] = name

    head = NAME.match(line)
    if not head:
        sys.exit(f"cannot read the export {line}")
    if head[2][0] in "([":
        return
    children = line[head.end() :]
    # `T|{a b}` exports the children without their parent.
    if not children.startswith("|"):
        add(head, "")
    for child in NAME.finditer(children):
        add(child, head[2])
    for label in NAME.sub("", children.lstrip("|")[1:-1]).split():
        name = Name(head[1][:-1], head[2], label, False)
        interface.exports.append(name)
        interface.fields.add(name)


def primitives() -> Interface:
    base = next(unit for unit, package in packages().items() if package.name == "base")
    names = [name for name in read(base, "GHC.Exts").exports if name.module == PRIMITIVES]
    questions = [word for name in names for word in ("-e", f":info {name.text}")]
    answers = output_of("ghc", "-XMagicHash", "-e", "import GHC.Exts", *questions)
    declared = re.findall(r"^infix([lr]?) (\d) `?([^`\s]+)", answers, re.MULTILINE)
    fixities = {(text, False): (side or "n") + level for side, level, text in declared}
    # FUN is below level 0, which the index cannot say.
    return Interface(exports=names, fixities=fixities | {("FUN", True): "?"})


@cache
def read(unit: str, module: str) -> Interface:
    if module == PRIMITIVES:
        return primitives()
    interface = Interface()
    in_exports = False
    for line in heading_lines(packages()[unit].folder / (module.replace(".", "/") + ".hi")):
        if in_exports and line.startswith("  "):
            add_export(interface, line.strip())
            continue
        in_exports = line == "exports:"
        if line.startswith("fixities "):
            for side, level, text, space in FIXITY.findall(line):
                interface.fixities[text, space == "tc"] = (side or "n") + level
    return interface


def add_later_names(base: str) -> None:
    for module, home, text, is_type, fixity in LATER_IN_BASE:
        read(base, module).exports.append(Name(home, "", text, is_type))
        read(defining_unit(base, home), home).fixities.setdefault((text, is_type), fixity)


def spelled(name: Name, home: Interface, is_field: bool) -> str:
    # A field of a data instance may be defined away from its parent.
    is_elsewhere = is_field and name not in home.fields
    fixity = "?" if is_elsewhere else home.fixities.get((name.text, name.is_type))
    return (";" if name.is_type else "") + name.text + (f",{fixity}" if fixity else "")


def ranges(numbers: list[int]) -> str:
    runs = groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])
    spans = [[number for _, number in run] for _, run in runs]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in spans)


def main() -> None:
    units = {package.name: unit for unit, package in packages().items()}
    wanted = (WITH_GHC + LIBRARIES).split()
    if missing := [name for name in wanted if name not in units]:
        sys.exit(f"not installed: {' '.join(missing)}")
    exposed = sorted((name, *each) for name in wanted for each in packages()[units[name]].exposed)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda each: read(*each[2:]), exposed))
    add_later_names(units["base"])
    interfaces = [read(unit, module) for _, _, unit, module in exposed]

    defined: dict[tuple[str, str], set[Name]] = defaultdict(set)
    for (_, _, unit, _), interface in zip(exposed, interfaces, strict=True):
        for name in interface.exports:
            defined[defining_unit(unit, name.module), name.module].add(name)
    fields = {name for interface in interfaces for name in interface.fields}

    places: dict[tuple[str, Name], tuple[int, int]] = {}
    sizes: list[int] = []
    for line, ((unit, module), unsorted) in enumerate(sorted(defined.items())):
        names, home = sorted(unsorted), read(unit, module)
        places |= {(unit, name): (line, at) for at, name in enumerate(names)}
        sizes.append(len(names))
        groups = [
            " ".join([f"({parent}"] * bool(parent) + [spelled(n, home, n in fields) for n in group])
            for parent, group in groupby(names, lambda name: name.parent)
        ]
        print("defines", packages()[unit].name, module, *groups, sep="\t")

    keys: dict[int, tuple[int, int]] = {}
    for (package, module, unit, _), interface in zip(exposed, interfaces, strict=True):
        picked: dict[int, list[int]] = defaultdict(list)
        for name in interface.exports:
            line, at = places[defining_unit(unit, name.module), name]
            picked[line].append(at)
        for key, name in interface.keys.items():
            keys[key] = places[defining_unit(unit, name.module), name]
        picks = [
            str(line) if len(set(some)) == sizes[line] else f"{line}:{ranges(some)}"
            for line, some in sorted(picked.items())
        ]
        print("exports", package, module, *picks, sep="\t")

    major, minor, patch = map(int, output_of("ghc", "--numeric-version").split(".")[:3])
    listed = [f"{key:x}={line}:{at}" for key, (line, at) in sorted(keys.items())]
    print("keys", f"{major}{minor:02}{patch}", *listed, sep="\t")


if __name__ == "__main__":
    main()
