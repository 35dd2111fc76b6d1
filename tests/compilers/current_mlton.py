"""MLton's own sources, judged by the MLton of a Debian suite.

MLton prints no tree with places in it. But the explicit style writes each grouping that mixfix
knows as a pair, so the program elaborates to the same terms only if each of them is MLton's.
"""

import hashlib
import re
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
    "lib/cml/cml.mlb",
    "lib/mlyacc-lib/mlyacc-lib.mlb",
    "lib/smlnj-lib/smlnj-lib/smlnj-lib.mlb",
    "mllex/mllex.mlb",
    "mlprof/mlprof.mlb",
    "mlton/mlton.mlb",
    "mlyacc/mlyacc.mlb",
)
WHOLE = "whole.mlb"
PLACE = re.compile(rb"\d+\.\d+(-\d+\.\d+)?(?=[^\d.E])")


def prepared(suite: Suite) -> Path:
    """The sources, with those that a build generates and one .mlb file for all the members."""
    root = cache(f"current/{suite.name}") / "mlton"
    if not root.exists():
        with scratch() as folder:
            copy = shutil.copytree(suite.source("mlton"), folder / "mlton", symlinks=True)
            for generated in copy.rglob("*.boot"):
                shutil.copy(generated, generated.with_suffix(""))
            shutil.copy(copy / "mlton/control/version_sml.src", copy / "mlton/control/version.sml")
            (copy / WHOLE).write_text("".join(f"local {each} in end\n" for each in MEMBERS))
            copy.rename(root)
    return root


def elaborated(suite: Suite, root: Path, files: list[Path]) -> str:
    """A digest of the program's terms, kept under the text of its files."""
    answer = cache(f"current/{suite.name}/mlton-answers") / digest(
        *((root / file).read_bytes() for file in files)
    )
    if not answer.exists():
        suite.output("mlton", "-stop", "tc", "-keep-pass", "parseAndElaborate", WHOLE, folder=root)
        (dump,) = root.glob("*.core-ml")
        terms = hashlib.sha256()
        with dump.open("rb") as lines:
            for line in lines:
                terms.update(line)
        dump.rename(answer.with_suffix(".dump"))
        answer.write_text(terms.hexdigest())
    return answer.read_text()


def judge(suite: Suite, report: Report, styles: tuple[str, ...]) -> None:
    suite.install("mlton")
    root = prepared(suite)
    listed = map(Path, suite.output("mlton", "-stop", "f", WHOLE, folder=root).splitlines())
    files = sorted({file for file in listed if not file.is_absolute() and file.suffix != ".mlb"})
    terms = elaborated(suite, root, files)
    answers = [program.explain(root / file) for file in files]
    known, unknown = sum(len(it.nodes) for it in answers), sum(len(it.unknown) for it in answers)
    report.note(f"MLton {suite.version('mlton')} accepts {len(files):,} of its own files")
    report.note(f"{known:,} applications are known, and {unknown:,} unknown")
    errors = program.errors([root / file for file in files])
    report.check(not errors, f"{len(errors):,} errors in those files", errors)
    for style in styles:
        with copy_of(root) as copy:
            program.format_in_place([copy / file for file in files], style)
            changed = sum((copy / it).read_bytes() != (root / it).read_bytes() for it in files)
            is_same = elaborated(suite, copy, files) == terms
        report.check(bool(changed) and is_same, f"{style}: {changed:,} files change, the terms stay")
