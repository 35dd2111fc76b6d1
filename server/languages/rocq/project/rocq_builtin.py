r"""Prints the table of Rocq's prelude and of ssreflect: their notations' levels, with no meanings.

Run it in this folder:

python3 rocq_builtin.py "$(coqc -where)/theories" > builtin.txt

Give it the library of the version that `OF_BUILT_IN_TABLE` names in rocq/version.rs.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

WANTED = ("Init.Prelude", "ssr.ssreflect", "ssr.ssrfun", "ssr.ssrbool")
STRING = r'(?:"[^"]*")+'
NOTATION = re.compile(rf"((?:Local |#\[local\] )?)(?:Reserved )?(Notation|Infix) ({STRING})(.*)")
LAST_PAIR = re.compile(rf"\(((?:{STRING}|[^()\"])*)\)(?: ?: ?\w+)?$")
OF_SYNTAX = re.compile(r"\b(level|associativity|only printing|ident|name|binder|pattern|global)\b")
STRUCTURE = re.compile(
    r"(From \S+ )?(Require|Import|Export|Include|Module|Section|End|Declare ML)\b"
)


def sentences(text: str) -> Iterator[str]:
    """Each on one line, without its comments, its bullets and its dot."""
    depth, code = 0, ""
    for token in re.findall(rf"{STRING}|\(\*|\*\)|\.\.+|\.[^\s\"]|\s+|.", text):
        if token == "(*" or depth:
            depth += (token == "(*") - (token == "*)")
        elif token in (".", "..."):
            yield code.lstrip("-+*{} ").rstrip()
            code = ""
        else:
            code += " " if token.isspace() else token


def declaration(sentence: str) -> str | None:
    """What a sentence says about syntax."""
    sentence = re.sub(r"  +", " ", sentence)
    if notation := NOTATION.fullmatch(sentence):
        locality, kind, pattern, rest = notation.groups()
        pair = LAST_PAIR.search(rest)
        modifiers = re.sub(rf"format {STRING}|only parsing", "", pair[1] if pair else "")
        kept = ", ".join(part.strip() for part in modifiers.split(",") if part.strip())
        tail = f" ({kept})" if OF_SYNTAX.search(kept) else ""
        return f"{locality}Reserved {kind} {pattern}{tail}"
    if sentence.startswith("Tactic Notation"):
        words = re.findall(STRING, sentence.split(" := ")[0])
        symbols = [word for word in words if not re.fullmatch(r"\"[\w']+\"", word)]
        return f"Tactic Notation {' '.join(symbols)}" if symbols else None
    is_option = sentence.startswith(("Export Set", "Export Unset", "Import Prenex"))
    return sentence if STRUCTURE.match(sentence) and not is_option else None


def without_empty_sections(lines: list[str]) -> list[str]:
    kept: list[str] = []
    for line in lines:
        if line.startswith("End ") and kept[-1].startswith("Section "):
            kept.pop()
        else:
            kept.append(line)
    return kept


def main() -> None:
    theories = Path(sys.argv[1])
    files = {
        ".".join(it.relative_to(theories).with_suffix("").parts): it for it in theories.rglob("*.v")
    }
    pending, table = list(WANTED), {}
    while pending:
        if (name := pending.pop()) in table:
            continue
        found = map(declaration, sentences(files[name].read_text(encoding="utf-8")))
        table[name] = without_empty_sections([line for line in found if line])
        for line in (line for line in table[name] if "Require " in line):
            for word in set(line.split("Require ")[1].split()) - {"Import", "Export"}:
                fitting = (it for it in sorted(files) if f".Coq.{it}".endswith(f".{word}"))
                pending.append(min(fitting, key=lambda it: not it.startswith("Init.")))
    parts = (
        f"(* Coq.{name} *)" + "".join(f"\n{it}." for it in table[name]) for name in sorted(table)
    )
    print("\n\n".join(parts))


if __name__ == "__main__":
    main()
