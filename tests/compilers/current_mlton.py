"""MLton's own sources, judged by the MLton of a Debian suite.

MLton prints no tree with places in it. But the explicit style writes each grouping that mixfix
knows as a pair, so the program elaborates to the same terms only if each of them is MLton's.
"""

import hashlib
import shutil
from pathlib import Path

import program
from corpus import copy_of
from debian import Suite
from folders import cache, scratch
from oracle_cache import digest
from report import Report

MEMBERS = (
    "benchmark/benchmark.mlb",
    "sml/cml/cml.mlb",
    "mllex/mllex.mlb",
    "mlprof/mlprof.mlb",
    "mlton/mlton.mlb",
    "mlyacc/mlyacc.mlb",
)
WHOLE = "whole.mlb"


def prepared(suite: Suite) -> Path:
    """The sources, with those that a build generates and one .mlb file for all the members."""
    root = cache(f"current/{suite.name}") / "mlton"
    if not root.exists():
        with scratch() as folder:
            copy = shutil.copytree(suite.source("mlton"), folder / "mlton", symlinks=True)
            for generated in copy.rglob("*.boot"):
                shutil.copy(generated, generated.with_suffix(""))
            shutil.copy(copy / "mlton/control/version_sml.src", copy / "mlton/control/version.sml")
            # The Basis has most of the uses of MLton's own extensions, and of variables in paths.
            shutil.copytree(suite.root / "usr/lib/mlton/sml", copy / "sml")
            (copy / WHOLE).write_text("".join(f"local {each} in end\n" for each in MEMBERS))
            copy.rename(root)
    return root


def mlton(suite: Suite, root: Path, *flags: str) -> str:
    return suite.output("mlton", "-mlb-path-var", f"SML_LIB {root}/sml", *flags, WHOLE, folder=root)


def elaborated(suite: Suite, root: Path, files: list[Path]) -> str:
    """A digest of the program's terms, kept under the text of its files."""
    answer = cache(f"current/{suite.name}/mlton-answers") / digest(
        *((root / file).read_bytes() for file in files)
    )
    if not answer.exists():
        mlton(suite, root, "-stop", "tc", "-keep-pass", "parseAndElaborate")
        (dump,) = root.glob("*.core-ml")
        terms = hashlib.sha256()
        with dump.open("rb") as lines:
            for line in lines:
                terms.update(line.replace(bytes(root), b""))
        dump.unlink()
        answer.write_text(terms.hexdigest())
    return answer.read_text()


def judge(suite: Suite, report: Report, styles: tuple[str, ...]) -> None:
    suite.install("mlton")
    root = prepared(suite)
    listed = {(root / line).resolve() for line in mlton(suite, root, "-stop", "f").splitlines()}
    own = (file for file in listed if file.is_relative_to(root) and file.suffix != ".mlb")
    files = sorted(file.relative_to(root) for file in own)
    terms = elaborated(suite, root, files)
    report.note(f"MLton {suite.version('mlton')} accepts {len(files):,} of its own files")
    errors = program.errors([root / file for file in files])
    report.check(not errors, f"{len(errors):,} errors in those files", errors)
    for style in styles:
        with copy_of(root) as copy:
            program.format_in_place([copy / file for file in files], style)
            texts = [((root / it).read_bytes(), (copy / it).read_bytes()) for it in files]
            is_same = elaborated(suite, copy, files) == terms
        changed = sum(old != new for old, new in texts)
        added = sum(new.count(b"(") - old.count(b"(") for old, new in texts)
        figure = f"{style}: {changed:,} files change by {added:+,} pairs, and the terms stay"
        report.check(bool(changed) and is_same, figure)
