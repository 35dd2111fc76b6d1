#!/usr/bin/env python3
"""Writes the built-in index of Haskell modules, from an old and a new set of Debian's packages.

It needs root, 15 GB in target/ and about a quarter of an hour. Give it the source folders of the
packages that Debian lacks; docs/contributing/releasing.md lists them.

The index is a list of parts, each compressed by itself. It starts with its own length in four
bytes, least significant first, and then a line `NAME LENGTH` for each part. In a part, tabs stand
between the columns of each line:

PACKAGE   `defines MODULE GROUP...` lists names that a module defines. A group is `NAME NAME...`, or
          `(PARENT NAME NAME...`. A type starts with `;`. A declared fixity follows a comma, as in
          `++,r5`, and `,?` is an unknown one.
          `exports MODULE PICK...` is what importing a module brings. The pick `4.7` is all of the
          `defines` line 7 of part 4, and `4.7:0-3,9` some of its names. One that starts with `?` is
          in only one of the two versions.
/modules  `MODULE PACKAGE...`, in order.
/changes  The fixities that differ between the two sets, written as in changes.txt.
/compiler One `exports` line, with the names that interface files store as numbers.

Beside the index, index_versions.txt gets a line `PACKAGE VERSION` with the newest version of each.
"""

import argparse
import sys
import zlib
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[4] / "tests/compilers"))

from debian import NEW, OLD
from haskell_packages import Name, PackageSet, read

INDEX = Path(__file__).resolve().with_name("index.bin")

Listing = dict[Name, bool]
"""Each name, with whether every version of the module has it."""


def by_spelling(names: list[Name] | set[Name]) -> dict[tuple[str, bool], Name]:
    # A name may be exported twice: on its own, and with its parent.
    return {(name.text, name.is_type): name for name in sorted(names, key=lambda it: it.parent)}


def merged(old: PackageSet, new: PackageSet) -> tuple[dict[tuple[str, str], Listing], set[str]]:
    """The listings of both sets as one, and a row for each fixity that differs."""
    listings, changes = {}, set()
    for place in sorted(old.listings.keys() | new.listings.keys()):
        versions = [by_spelling(it.listings[place]) for it in (old, new) if place in it.listings]
        before, after = versions[0], versions[-1]
        listings[place] = {
            name: key in before and key in after for key, name in (after | before).items()
        }
        for key in before.keys() & after.keys():
            one, other = before[key], after[key]
            if (one.fixity or "l9") != (other.fixity or "l9"):
                package, module = one[:2] if one[:2] == other[:2] else place
                span = f"{old.versions[package]}.0-{new.versions[package]}"
                codes = [name.fixity or "-" for name in (one, other)]
                changes.add(f"current {package} {module} {codes[0]} {span} {codes[1]} {one.text}")
    return listings, changes


def ranges(numbers: list[int]) -> str:
    runs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    spans = [[number for _, number in run] for _, run in runs]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in spans)


def spelled(name: Name) -> str:
    return ";" * name.is_type + name.text + (f",{name.fixity}" if name.fixity else "")


def parts(listings: dict[tuple[str, str], Listing]) -> dict[str, list[str]]:
    homes: dict[tuple[str, str], set[Name]] = defaultdict(set)
    for listing in listings.values():
        for name in listing:
            homes[name.package, name.module].add(name)
    lines: dict[str, list[str]] = {package: [] for package, _ in sorted([*homes, *listings])}
    numbers = {package: number for number, package in enumerate(lines)}
    places: dict[Name, tuple[str, int]] = {}
    sizes: dict[str, int] = {}
    for (package, module), unsorted in sorted(homes.items()):
        names, home = sorted(unsorted), f"{numbers[package]}.{len(lines[package])}"
        places |= {name: (home, at) for at, name in enumerate(names)}
        sizes[home] = len(names)
        groups = (
            " ".join([f"({parent}"] * bool(parent) + list(map(spelled, group)))
            for parent, group in groupby(names, lambda name: name.parent)
        )
        lines[package].append("\t".join(["defines", module, *groups]))
    for (package, module), listing in listings.items():
        picked: dict[tuple[str, bool], list[int]] = defaultdict(list)
        for name, is_sure in listing.items():
            picked[places[name][0], is_sure].append(places[name][1])
        picks = (
            "?" * (not is_sure) + home + ("" if len(some) == sizes[home] else f":{ranges(some)}")
            for (home, is_sure), some in sorted(picked.items())
        )
        lines[package].append("\t".join(["exports", module, *picks]))
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", nargs="*", type=Path, help="folders below the repository")
    sources = [folder.resolve() for folder in parser.parse_args().sources]
    with ThreadPoolExecutor() as pool:
        old, new = pool.map(read, (OLD, NEW), ([], sources))
    listings, changes = merged(old, new)
    owners = defaultdict(list)
    for package, module in listings:
        owners[module].append(package)
    numbered = by_spelling(new.known_to_compiler) | by_spelling(old.known_to_compiler)
    lines = parts(listings | {("/compiler", ""): dict.fromkeys(numbered.values(), False)})
    lines["/modules"] = ["\t".join([module, *owners[module]]) for module in sorted(owners)]
    lines["/changes"] = sorted(changes)
    packed = {name: zlib.compress("\n".join(own).encode(), 9, -15) for name, own in lines.items()}
    contents = "".join(f"{name} {len(part)}\n" for name, part in packed.items()).encode()
    INDEX.write_bytes(len(contents).to_bytes(4, "little") + contents + b"".join(packed.values()))
    newest = sorted((old.versions | new.versions).items())
    rows = "".join(f"{name} {version}\n" for name, version in newest if name in packed)
    INDEX.with_name("index_versions.txt").write_text(rows, encoding="utf-8")
    print(f"{len(packed)} parts, {len(owners)} modules, {len(changes)} changes")


if __name__ == "__main__":
    main()
