"""Draws random precedence tables, and expressions over them."""

from dataclasses import dataclass
from random import Random

OPERAND = "expr"
DIRECTIVES = ("%left", "%left", "%right", "%right", "%nonassoc", "%precedence")
ALIASED = {'"<="': "LE", '"&&"': "AND", '"not"': "NOT"}
KEYWORDS = {'"if"': "IF", '"then"': "THEN", '"else"': "ELSE"}
INFIX = ("'+'", "'-'", "'*'", "'^'", "'<'", '"<="', '"&&"')
PREFIX = ("'-'", "'*'", "'~'", '"not"')
POSTFIX = ("'!'", "'@'")
PSEUDO = ("TIGHT", "LOOSE")
"""Tokens that occur only after %prec."""

SHAPES = (
    ["expr '?' expr ':' expr"],
    ["expr '[' expr ']'"],
    ["expr '(' expr ')'"],
    ['"if" expr "then" expr', '"if" expr "then" expr "else" expr'],
)
GROUP = ("'('", OPERAND, "')'")


@dataclass(frozen=True)
class Table:
    text: str
    rules: list[list[str]]

    def sentence(self, random: Random, size: int) -> list[str]:
        """The tokens of an expression with `size` operators, whatever the levels make of it."""
        if not size:
            return ["ID"]
        rule = random.choice(self.rules)
        holes = [index for index, symbol in enumerate(rule) if symbol == OPERAND]
        shares = random.choices(holes, k=size - 1)
        tokens = []
        for index, symbol in enumerate(rule):
            tokens += self.sentence(random, shares.count(index)) if index in holes else [symbol]
        return ["'('", *tokens, "')'"] if random.random() < 0.1 else tokens


def draw(random: Random) -> Table:
    shapes = [
        *(f"expr {token} expr" for token in random.sample(INFIX, random.randint(2, 5))),
        *(f"{token} expr" for token in random.sample(PREFIX, random.randint(0, 2))),
        *(f"expr {token}" for token in random.sample(POSTFIX, random.randint(0, 2))),
        *(rule for rules in SHAPES if random.random() < 0.4 for rule in rules),
    ]
    rules = [shape.split() for shape in shapes]
    tokens = [*sorted({symbol for rule in rules for symbol in rule} - {OPERAND}), *PSEUDO]
    levels: list[list[str]] = [[] for _ in range(random.randint(2, 7))]
    for token in tokens:
        if random.random() < 0.85:
            random.choice(levels).append(token)
    lines = [
        f"%token ID {' '.join(PSEUDO)}",
        *(f"%token {name} {alias}" for alias, name in (ALIASED | KEYWORDS).items()),
        *(f"{random.choice(DIRECTIVES)} {' '.join(level)}" for level in levels if level),
        "%%",
        f"expr: ID | {' '.join(GROUP)}",
    ]
    for shape in shapes:
        prec = f" %prec {random.choice(tokens)}" if random.random() < 0.25 else ""
        lines.append(f"  | {shape}{prec}")
    return Table("\n".join([*lines, "  ;\n"]), rules)


def spelling(token: str) -> str:
    return "a" if token == "ID" else token[1:-1]
