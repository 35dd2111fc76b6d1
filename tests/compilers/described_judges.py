"""The real parsers of the languages that mixfix has a description of."""

import json
import re
import subprocess
import sys
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import chain
from pathlib import Path

import packages
from corpus import JOBS
from debian import STABLE
from folders import ORACLES, cache, scratch

PYTHON_PARSERS = ("pglast==8.9", "promql-parser==0.12.0", "PyYAML==6.0.5")


@dataclass(frozen=True)
class Parsed:
    tree: str
    """Equal for two texts exactly when their trees are the same, parentheses apart."""
    applications: int


class Judge:
    suffixes: tuple[str, ...]
    literal = rb"[-+]\s*[0-9.]+"
    """What is an application to mixfix, and a number to the parser."""

    def prepare(self, root: Path) -> list[Path]:
        """The files to judge, relative to the root."""
        files = (file for file in root.rglob("*") if file.is_file())
        return sorted(file.relative_to(root) for file in files if file.suffix in self.suffixes)

    def read(self, root: Path, files: Sequence[Path]) -> list[Parsed | None]:
        """None for a file that the parser refuses."""
        raise NotImplementedError


def ask_python_parser(language: str, root: Path, files: Sequence[Path]) -> list[Parsed | None]:
    environment = cache("python-parsers")
    if not (environment / "bin/pip").exists():
        packages.install("python3-venv")
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    install = ["install", "--quiet", "--disable-pip-version-check", *PYTHON_PARSERS]
    subprocess.run([environment / "bin/pip", *install], check=True)
    command = [environment / "bin/python", ORACLES / "query_trees.py", language, *files]
    answers = json.loads(subprocess.check_output([str(word) for word in command], cwd=root))
    return [answer and Parsed(*answer) for answer in answers]


class Promql(Judge):
    suffixes = (".promql", ".yaml", ".yml")

    def read(self, root: Path, files: Sequence[Path]) -> list[Parsed | None]:
        return ask_python_parser("promql", root, files)


class Sql(Judge):
    suffixes = (".sql",)

    def prepare(self, root: Path) -> list[Path]:
        """TPC-DS has its queries as templates."""
        for template in root.rglob("query*.tpl"):
            text = template.read_text(encoding="latin-1")
            text = re.sub(r"(?is)\bdefine\s[^;]*;|\[_LIMIT[A-C]\]", "", text)
            text = re.sub(r"(\d+|\]) days\b", r"\1", text)
            text = re.sub(r"\[[A-Z_a-z0-9.]+\]", "x", text)
            template.with_suffix(".sql").write_text(text, encoding="utf-8")
        return super().prepare(root)

    def read(self, root: Path, files: Sequence[Path]) -> list[Parsed | None]:
        return ask_python_parser("sql", root, files)


class Nix(Judge):
    suffixes = (".nix",)
    literal = rb"(?!)"
    STRING = r'"(?:[^"\\]|\\.)*"'
    OPERATOR = r" (?:&&|\|\||->|==|!=|//|\+\+) |\(! |\) \? |\(__(?:sub|mul|div|lessThan) "

    def read(self, root: Path, files: Sequence[Path]) -> list[Parsed | None]:
        packages.install("nix-bin")
        with ThreadPoolExecutor(JOBS) as pool:
            return list(pool.map(lambda file: self.read_one(root / file), files))

    def read_one(self, file: Path) -> Parsed | None:
        text = file.read_text(encoding="utf-8")
        # Nix prints a hole of a string as `+`, and `>=` as two operators. So others are counted.
        countable = re.sub(r"(?<=\s)\+(?=\s)", "-", text).replace(">=", "> ").replace("<=", "< ")
        tree = self.printed(text)
        counted = tree if countable == text else self.printed(countable)
        if tree is None or counted is None:
            return None
        operators = re.findall(self.OPERATOR, re.sub(self.STRING, '""', counted))
        return Parsed(self.with_sorted_bindings(tree), len(operators))

    @staticmethod
    def printed(text: str) -> str | None:
        command = ["nix-instantiate", "--store", "dummy://", "--parse", "-"]
        done = subprocess.run(
            command, input=text, cwd="/", capture_output=True, encoding="utf-8", check=False
        )
        return None if done.returncode else done.stdout

    def with_sorted_bindings(self, printed: str) -> str:
        """Nix prints them in no fixed order."""
        brackets: list[list[str]] = [[""]]
        for token in re.findall(rf'{self.STRING}|\blet |[^\s"(){{}}\[\];,]+|\S', printed):
            if token in "({[":
                brackets.append([""])
            elif token in ")}]":
                inside = ";".join(sorted(brackets.pop()))
                brackets[-1][-1] += f"({inside}{token}"
            elif token in (";", ",", "let "):
                brackets[-1].append("")
            else:
                brackets[-1][-1] += token + " "
        return "".join(brackets[0])


class Swift(Judge):
    """Each folder of Sources and Tests is a module. It need not be free of type errors."""

    suffixes = (".swift",)
    literal = rb"(?!)"
    APPLICATIONS = re.compile(r"(binary|\w+_unary|ternary|coerce|\w+_checked_cast|is_subtype)_expr")
    UNWRITTEN = ("paren_expr", "pattern_paren")
    NODE = re.compile(r"( *)\((?:(\w+)=)?(\w+)( implicit)?")
    IMPORT = re.compile(r"(?m)^ *(?:@\w+(?:\(\w+\))? )*import (?:[a-z]+ )?(\w+).*")
    INSTALLED = ("Foundation", "XCTest", "Dispatch", "Glibc", "Swift")

    def prepare(self, root: Path) -> list[Path]:
        files = super().prepare(root)
        return [file for file in files if file.parts[0] in ("Sources", "Tests") and file.parts[2:]]

    def read(self, root: Path, files: Sequence[Path]) -> list[Parsed | None]:
        STABLE.install("swiftlang", "libc6-dev", "libstdc++-14-dev")
        modules: dict[str, list[Path]] = {}
        for file in self.prepare(root):
            modules.setdefault(file.parts[1], []).append(file)
        with scratch() as folder:
            imports = {name: self.copy(root, folder, own, modules) for name, own in modules.items()}
            wanted = {file.parts[1] for file in files}
            for name in TopologicalSorter(imports).static_order():
                if any(name in imported for imported in imports.values()):
                    lenient = "-experimental-allow-module-with-compiler-errors"
                    emit = ["-emit-module", "-o", f"{name}.swiftmodule", "-enable-testing", lenient]
                    self.compile(folder, name, *emit, *modules[name])
                if name in wanted:
                    paths = map(str, modules[name])
                    each = (("-primary-file", file, "-o", f"{file}.ast") for file in paths)
                    self.compile(folder, name, "-dump-ast", *chain.from_iterable(each))
            return [self.of_dump(folder / f"{file}.ast") for file in files]

    def copy(
        self, root: Path, folder: Path, files: list[Path], modules: Collection[str]
    ) -> set[str]:
        """Copies a module without the imports that are not there, and gives the others."""
        imported = set()

        def if_present(line: re.Match[str]) -> str:
            imported.add(line[1])
            return line[0] if line[1] in modules or line[1] in self.INSTALLED else ""

        for file in files:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            text = self.IMPORT.sub(if_present, (root / file).read_text(encoding="utf-8"))
            (folder / file).write_text(text, encoding="utf-8")
        return imported.intersection(modules) - {files[0].parts[1]}

    @staticmethod
    def compile(folder: Path, module: str, *arguments: str | Path) -> None:
        frontend = ["/usr/libexec/swift/bin/swift-frontend", "-frontend", "-parse-as-library"]
        options = ["-module-name", module, "-I", ".", *arguments]
        command = STABLE.command(*frontend, *options, folder=folder)
        subprocess.run(command, capture_output=True, check=False)

    def of_dump(self, dump: Path) -> Parsed | None:
        if not dump.exists():
            return None
        around: list[tuple[int, bool]] = []
        skipped_below = sys.maxsize
        nodes = []
        for line in dump.read_text(encoding="utf-8", errors="replace").splitlines():
            found = self.NODE.match(line)
            if not found or len(found[1]) > skipped_below:
                continue
            indent = len(found[1])
            # An initial value is printed twice, and the clauses of `#if` are not type-checked.
            is_skipped = found[2] == "original_init" or found[3] == "if_config_decl"
            skipped_below = indent if is_skipped else sys.maxsize
            while around and around[-1][0] >= indent:
                around.pop()
            is_written = found[3] not in self.UNWRITTEN and not found[4] and not is_skipped
            if is_written:
                nodes.append((sum(counts for _, counts in around), found[3]))
            around.append((indent, is_written))
        count = sum(bool(self.APPLICATIONS.fullmatch(kind)) for _, kind in nodes)
        # After some type errors the compiler leaves a sequence of operators as it is.
        is_grouped = all(kind != "sequence_expr" for _, kind in nodes)
        return Parsed(repr(nodes), count) if nodes and is_grouped else None


JUDGES: dict[str, Judge] = {"nix": Nix(), "promql": Promql(), "sql": Sql(), "swift": Swift()}
