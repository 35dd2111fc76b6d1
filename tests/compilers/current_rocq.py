"""The standard library of a Debian suite's Rocq, judged by compiling it."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import program
from corpus import JOBS, Selection, copy_of
from debian import Suite
from folders import cache, scratch
from oracle_cache import digest
from report import Report


class Library:
    def __init__(self, suite: Suite) -> None:
        suite.install("coq", "libcoq-stdlib")
        self.suite = suite
        self.installation = suite.root / suite.output("coqc", "-where").strip().lstrip("/")
        renamed = self.installation / "user-contrib/Stdlib"
        self.name = "Stdlib" if renamed.exists() else "Coq"
        self.folder = renamed if renamed.exists() else self.installation / "theories"

    def copy_to(self, root: Path) -> list[Path]:
        """Makes a project of the sources. The prelude is left out, since it needs other flags."""
        files = sorted(path.relative_to(self.folder) for path in self.folder.rglob("*.v"))
        for file in files:
            (root / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(self.folder / file, root / file)
        (root / "_CoqProject").write_text(f"-R . {self.name}\n")
        (root / "mixfix.toml").write_text(f'[rocq]\nlibrary = "{self.installation}"\n')
        return [file for file in files if file.parts[0] != "Init"]

    def complaint(self, root: Path, file: Path) -> str:
        """Why the compiler refuses a text, given the installed imports. Empty if it does not."""
        text = (root / file).read_bytes()
        answer = cache(f"current/{self.suite.name}/rocq-answers") / digest(bytes(file), text)
        if not answer.exists():
            installed = "/" / self.folder.relative_to(self.suite.root)
            with scratch() as folder:
                (folder / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / file).write_bytes(text)
                flags = ["-R", str(installed), self.name, "-R", ".", self.name]
                flags += ["-w", "-all,+level-tolerance"] if self.name == "Stdlib" else []
                command = self.suite.command("coqc", *flags, file, folder=folder)
                done = subprocess.run(command, capture_output=True, check=False)
            answer.write_bytes(b"" if done.returncode == 0 else done.stderr[-600:] or b"it failed")
        return answer.read_text(errors="replace")


def judge(suite: Suite, report: Report, styles: tuple[str, ...], sample: Selection) -> None:
    library = Library(suite)
    with scratch() as root:
        files = library.copy_to(root)
        errors = program.errors([root / file for file in files])
        version = suite.version("coq")
        report.check(
            not errors, f"Rocq {version}: {len(errors)} errors in {len(files)} files", errors
        )
        for style in styles:
            with copy_of(root) as copy, ThreadPoolExecutor(JOBS) as pool:
                program.format_in_place([copy / file for file in files], style)
                changed = [
                    it for it in files if (copy / it).read_bytes() != (root / it).read_bytes()
                ]
                chosen = sample.of(changed)
                complaints = pool.map(partial(library.complaint, copy), chosen)
                refused = [
                    f"{it}: {why}" for it, why in zip(chosen, complaints, strict=True) if why
                ]
            figure = f"{style}: {len(changed)} files change, and of {len(chosen)} of them"
            report.check(
                bool(chosen) and not refused, f"{figure} {len(refused)} are refused", refused
            )
