"""Programs of any size, in each language."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Language:
    name: str
    suffix: str
    header: Callable[[str], str]
    """From a module's name, what starts its file."""
    imports: Callable[[str], str]
    declaration: Callable[[str, int], str]
    """Declares a left-associative operator. A larger level, up to 9, binds tighter."""
    line: Callable[[int, str], str]
    """The numbered definition that holds an expression."""
    comment: str
    """What opens a block comment."""
    conditionals: str = ""
    """Declares `if`, where the language lacks it."""
    block_heads: tuple[str, ...] = ()
    """Each opens a block that may hold the rest of a file."""
    settings: str = ""
    """The text of mixfix.toml."""
    package_file: str = ""
    """The name of an empty file that makes a folder a package, where imports need one."""

    def program(self, *lines: str, name: str = "Main") -> str:
        operators = self.declaration("<+>", 6) + self.declaration("<*>", 7)
        return self.header(name) + operators + "".join(lines)

    def of_lines(self, count: int) -> str:
        return self.program(*(self.line(n, f"(a <+> {n}) <*> b <+> c") for n in range(count)))

    def of_block(self, head: str, count: int) -> str:
        """The same lines, indented under the head of a block."""
        lines = (f"  {self.line(n, f'(a <+> {n}) <*> b <+> c')}" for n in range(count))
        return self.program(head, *lines)

    def of_chain(self, count: int) -> str:
        return self.program(self.line(0, "a" + " <+> b <*> c" * (count // 2)))

    def of_operators(self, count: int) -> str:
        names = ["<" + f"{n:05}".translate(SYMBOLS) + ">" for n in range(count)]
        declarations = (self.declaration(name, n % 5 + 1) for n, name in enumerate(names))
        uses = (self.line(n, f"a {name} b <*> c") for n, name in enumerate(names))
        return self.program(*declarations, *uses)

    def extremes(self) -> dict[str, str]:
        """Expressions far past anything that people write."""
        dangling = "if a then " * 400 + "b" + " else c" * 200
        return {
            "200,000 nested pairs": self.program(self.line(0, "(" * 200_000 + "a" + ")" * 200_000)),
            "200,000 nested operands": self.program(
                self.line(0, "a <+> (" * 200_000 + "a" + ")" * 200_000)
            ),
            "200,000 unclosed parentheses": self.program(self.line(0, "(" * 200_000 + "a")),
            "a chain of 300,000 operators": self.of_chain(300_000),
            "400 dangling ifs": self.program(self.conditionals, self.line(0, dangling)),
        }

    def of_files(self, count: int) -> dict[str, str]:
        body = "".join(self.line(n, f"(a <+> {n}) <*> b <+> c") for n in range(40))
        texts = {f"M{n}": self.header(f"M{n}") + self.imports("Main") + body for n in range(count)}
        texts["Main"] = self.program()
        files = {name + self.suffix: text for name, text in texts.items()}
        if self.package_file:
            files[self.package_file] = ""
        return files


SYMBOLS = str.maketrans("0123456789", "+*&^$~<>/?")

DESCRIPTION = """
[[language]]
name = "calc"
files = ["**/*.calc"]
edits = true
block-comments = [["/*", "*/"]]
symbols = ['[-+*/<>=&^$~?]+']
item-end = ";"
stops = ["let | = | ,", "module NAME"]
operands = ["NAME (...)*", "NUMBER | STRING | (...) | {...}"]
declarations = [
  { pattern = "infixl $level $operator+", means = "infixl" },
  { pattern = "import $file", means = "import" },
]
table = "prefix 1 if_then_ if_then_else_"
"""

LANGUAGES = (
    Language(
        "native",
        ".mixfix",
        lambda _: "",
        lambda module: f'import "{module}.mixfix"\n',
        lambda name, level: f"infixl {level} _{name}_\n",
        lambda _, expression: f"{expression}\n",
        "{-",
        "prefix 1 if_then_ if_then_else_\n",
    ),
    Language(
        "Prolog",
        ".pl",
        lambda _: "",
        lambda module: f":- ensure_loaded('{module}').\n",
        lambda name, level: f":- op({1000 - 100 * level}, yfx, {name}).\n",
        lambda n, expression: f"t{n}(X) :- X = {expression}.\n",
        "/*",
        ":- op(690, fy, if), op(690, xfy, then), op(690, xfy, else).\n",
    ),
    Language(
        "Agda",
        ".agda",
        lambda module: f"module {module} where\n",
        lambda module: f"open import {module}\n",
        lambda name, level: f"infixl {level} _{name}_\npostulate _{name}_ : Set\n",
        lambda n, expression: f"t{n} = λ a b c → {expression}\n",
        "{-",
        "infix 1 if_then_ if_then_else_\npostulate if_then_ if_then_else_ : Set\n",
        block_heads=("module Inner where\n",),
    ),
    Language(
        "Haskell",
        ".hs",
        lambda module: f"module {module} where\nimport Prelude ()\n",
        lambda module: f"import {module}\n",
        lambda name, level: f"infixl {level} {name}\na {name} b = a\n",
        lambda n, expression: f"t{n} a b c = {expression}\n",
        "{-",
        block_heads=("main = t0 where\n", "instance Many Main where\n"),
    ),
    Language(
        "Lean",
        ".lean",
        lambda _: "prelude\n",
        lambda module: f"import {module}\n",
        lambda name, level: f'infixl:{level}0 " {name} " => f\n',
        lambda n, expression: f"def t{n} a b c := {expression}\n",
        "/-",
        block_heads=("namespace Inner\n",),
        package_file="lakefile.toml",
    ),
    Language(
        "Standard ML",
        ".sml",
        lambda _: "",
        lambda module: f'use "{module}.sml";\n',
        lambda name, level: f"infix {level} {name}\n",
        lambda n, expression: f"fun t{n} a b c = {expression}\n",
        "(*",
    ),
    Language(
        "Rocq",
        ".v",
        lambda _: "",
        lambda module: f"Require Import {module}.\n",
        lambda name, level: (
            f'Infix "{name}" := plus (at level {101 - 10 * level}, left associativity).\n'
        ),
        lambda n, expression: f"Definition t{n} a b c := {expression}.\n",
        "(*",
        block_heads=("Section Inner.\n",),
    ),
    Language(
        "described",
        ".calc",
        lambda _: "",
        lambda module: f'import "{module}.calc";\n',
        lambda name, level: f"infixl {level} {name};\n",
        lambda n, expression: f"let t{n} = {expression};\n",
        "/*",
        block_heads=("module Inner {\n",),
        settings=DESCRIPTION,
    ),
)
