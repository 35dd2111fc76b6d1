r"""Writes the table of Agda's standard library: names, fixities and modules, with no definitions.

Each argument is a version, and the folder with its modules. The versions are those of `VERSIONS`
in standard_library.rs, and Debian 12, 13 and unstable have one each. Run it in this folder:

python3 agda_standard_library.py 1.7=FOLDER 2.1=FOLDER 2.3=FOLDER > standard_library.bin

The table is text, compressed with zlib. A blank line separates modules, and each starts with a
comment that lists the versions in which it reads so.
"""

import re
import sys
import zlib
from collections import defaultdict
from pathlib import Path

from agda_builtin import declarations, indented

HEADING = "-- The names and fixities are those that the authors of the standard library chose."
NOT_CODE = re.compile(r"""\{-|-\}|(?<![^\s(){};])(?:--[^\n]*|"(?:[^"\\]|\\.)*"|'\\?.')""")
WORD = re.compile(r"[(){};]|[^\s(){};]+")
BLOCKS = [
    "abstract",
    "field",
    "instance",
    "macro",
    "mutual",
    "opaque",
    "postulate",
    "primitive",
    "private",
    "variable",
]
VERBATIM = ("constructor", "infix", "infixl", "infixr", "syntax")
DIRECTIVES = ("hiding", "public", "renaming", "using")


def without_comments(text: str) -> str:
    """Blanks take the place of comments, pragmas and literals, so that the layout stays."""
    code = ""
    depth = 0
    at = 0
    while mark := NOT_CODE.search(text, at):
        before = text[at : mark.start()]
        code += re.sub(r"[^\n]", " ", before) if depth else before
        is_inside_comment = depth > 0 and mark[0] not in ("{-", "-}")
        at = mark.start() + 1 if is_inside_comment else mark.end()
        code += " " * (at - mark.start())
        depth += (mark[0] == "{-") - (mark[0] == "-}" and depth > 0)
    return code + text[at:]


def outer_words(declaration: str) -> list[re.Match[str]]:
    """Those outside all brackets."""
    words = []
    depth = 0
    for word in WORD.finditer(declaration):
        depth -= word[0] in (")", "}", "⦄")
        if depth == 0 and word[0] not in ("(", ")", "{", "}", "⦃", "⦄"):
            words.append(word)
        depth += word[0] in ("(", "{", "⦃")
    return words


def after(declaration: str, word: re.Match[str]) -> str:
    """What follows a word, in its own columns."""
    return re.sub(r"[^\n]", " ", declaration[: word.end()]) + declaration[word.end() :]


def opening(declaration: str, words: list[re.Match[str]]) -> str:
    """An `open`, an `import` or a module that is made from another, with `_` for its arguments."""
    first_directive = next((it.start() for it in words if it[0] in DIRECTIVES), len(declaration))
    head = [word[0] for word in words if word.start() < first_directive]
    directives = declaration[first_directive:].split()
    if "module" in head:
        name = head.index("module") + 1
        return " ".join([*head[: name + 1], "=", head[head.index("=") + 1], *directives])
    name = head.index("import") + 1 if "import" in head else 1
    alias = head[-2:] if head[-2] == "as" else []
    has_arguments = len(declaration[:first_directive].split()) > name + 1 + len(alias)
    return " ".join([*head[: name + 1], *(["_"] if has_arguments else []), *alias, *directives])


def declared_names(declaration: str, words: list[re.Match[str]]) -> list[str]:
    """Those of a signature, or the one that `name = …` defines."""
    sign = next((it for it in words if it[0] in (":", "=", "with", "rewrite", "|")), None)
    before = WORD.findall(declaration[: sign.start()]) if sign else []
    if sign and before[:1] == ["unquoteDecl"]:
        return before[1:]
    if not sign or (sign[0] != ":" and (sign[0], len(before)) != ("=", 1)):
        return []
    names = (word.lstrip(".") for word in before if word[0] not in "(){}⦃⦄@" and word != "overlap")
    return [name for name in names if name not in ("", "_")]


def skeleton(block: str, is_private: bool = False) -> list[str]:
    lines: list[str] = []
    known = set[str]()
    for declaration in declarations(block):
        words = outer_words(declaration)
        keyword = words[0][0] if words else ""
        where = next((word for word in words if word[0] == "where"), None)
        sign = next((word for word in words if word[0] == "="), None)
        if keyword in BLOCKS:
            inner = skeleton(after(declaration, words[0]), is_private or keyword == "private")
            lines += [keyword, *indented(inner)] if inner else []
            known.update(word for line in inner if line.endswith(": _") for word in line.split())
        elif keyword in ("open", "import") or (
            keyword == "module" and sign and (not where or sign.start() < where.start())
        ):
            lines.append(opening(declaration, words))
        elif keyword in ("data", "record", "module"):
            if where:
                lines.append(
                    f"{keyword} {words[1][0]}{'' if keyword == 'module' else ' : _'} where"
                )
                lines += indented(
                    skeleton(after(declaration, where), is_private and words[1][0] == "_")
                )
        elif keyword in VERBATIM:
            lines.append(" ".join(declaration.split()))
        elif keyword == "pattern":
            lines += [f"pattern {words[1][0]} = _"] if sign else []
        elif not is_private:
            names = [name for name in declared_names(declaration, words) if name not in known]
            known.update(names)
            lines += [" ".join(names) + " : _"] if names else []
    return lines


def module(name: str, text: str) -> str:
    lines = skeleton(without_comments(text))
    header = f"module {name} where"
    if header not in lines:
        sys.exit(f"{name} has no module header")
    if lines[-1] != header and lines[lines.index(header) + 1].startswith(" "):
        return "\n".join(lines)
    lines.remove(header)
    return "\n".join([header, *lines])


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    versions = defaultdict[tuple[str, str], list[str]](list)
    for argument in sys.argv[1:]:
        version, folder = argument.split("=", 1)
        for file in Path(folder).rglob("*.agda"):
            name = ".".join(file.relative_to(folder).with_suffix("").parts)
            versions[name, module(name, file.read_text(encoding="utf-8"))].append(version)
    parts = (f"-- {name} {' '.join(own)}\n{text}" for (name, text), own in sorted(versions.items()))
    sys.stdout.buffer.write(zlib.compress("\n\n".join([HEADING, *parts]).encode(), level=9))


if __name__ == "__main__":
    main()
