"""Checks the Poly/ML oracle on small texts, since a blind one would pass any formatter."""

from collections.abc import Sequence
from pathlib import Path

import sml_oracle
from folders import scratch
from report import Report

# A text, the same tree with other parentheses, and another tree that differs in parentheses only.
TREES = (
    ("val x = a - b - c", "val x = ((a - b)) - (c)", "val x = a - (b - c)"),
    ("val x = f g a", "val x = (f g) (a)", "val x = f (g a)"),
    ("a orelse b orelse c", "a orelse (b orelse c)", "(a orelse b) orelse c"),
    ("raise e handle _ => a", "raise (e handle _ => a)", "(raise e) handle _ => a"),
    ("fn A => fn B => 1 | C => 2", "fn A => (fn B => 1 | C => 2)", "fn A => (fn B => 1) | C => 2"),
    ("a + b : t", "(a + b) : (t)", "a + (b : t)"),
    ("f (a, b)", "f (((a), b))", "(f a, b)"),
    ("fn a :: b :: c => a", "fn (a :: (b :: c)) => a", "fn (a :: b) :: c => a"),
    ("fun f (A b) = b", "fun f ((A (b))) = (b)", "fun f A b = b"),
    ("fn {a = b as c :: d} => b", "fn {a = b as (c :: d)} => b", "fn {a = (b as c) :: d} => b"),
    ("type t = a -> b -> c", "type t = (a) -> (b -> c)", "type t = (a -> b) -> c"),
    ("val x : a * b * c = y", "val x : (a * (b) * c) = y", "val x : (a * b) * c = y"),
)
TYPES = ("a * b l", "(a * (b l))", "(a * b) l")
TYPE_PLACES = (
    "datatype t = A of %s",
    "exception E of %s",
    "signature S = sig val x : %s end",
    "signature S = sig type t = %s end",
    "signature S = sig datatype t = A of %s end",
    "signature S = sig exception E of %s end",
    "signature S = T where type t = %s",
    "structure A :> sig val x : %s end = B",
    "structure A = F (val x : %s = y)",
    "functor F (val x : %s) = A",
    "functor F () : sig val x : %s end = A",
    "functor F () = struct local val x : %s = y in end end",
)
APPLICATIONS = {
    "val x = (a + b) * f c": {"a + b", "(a + b) * f c"},
    "a andalso b andalso (c)": {"b andalso (c)", "a andalso b andalso (c)"},
    "infix ++ fun (a :: b) ++ (c as d : t * u) = op + (a, b) handle _ => [a, b, c]": {"a :: b"},
    "(* \xe9 *)\r\nval x = 1;\r\nval y = a + b\r\n": {"a + b"},
    "infixr 5 ++ -- val x = unbound; a ++ b -- c": {"b -- c", "a ++ b -- c"},
    "nonfix +; a + b": set(),
    "local infix ++ in infix -- end; (a ++ b, a -- b)": {"a -- b"},
    "abstype t = T with infix ++ end; a ++ b": {"a ++ b"},
    "structure A = struct infix ++ end; let infix ++ in 1 end; a ++ b": set(),
}
CHANGED_FIXITIES = {
    "infix ++ infix 7 + nonfix o": {"++", "+", "o"},
    "infix 6 + nonfix f structure A = struct infix ++ end": set(),
}
SYNTAX_ERROR = "val x = 1 + if a then b else c"


def judge_oracle(report: Report) -> None:
    triples = [*TREES, *(tuple(place % text for text in TYPES) for place in TYPE_PLACES)]
    texts = [text for triple in triples for text in triple]
    answers = _answers([*texts, *APPLICATIONS, *CHANGED_FIXITIES, SYNTAX_ERROR])
    read = {text: answer.reading for text, answer in answers.items()}
    faults = [text for text, reading in read.items() if reading.clean == (text == SYNTAX_ERROR)]
    for text, same, other in triples:
        if read[same].digest != read[text].digest:
            faults.append(f"`{same}` is told from `{text}`")
        if read[other].digest == read[text].digest:
            faults.append(f"`{other}` is taken for `{text}`")
    for text, expected in APPLICATIONS.items():
        if (found := {text[start:end] for start, end in read[text].spans}) != expected:
            faults.append(f"{text!r} has the applications {sorted(found)}")
    for text, expected in CHANGED_FIXITIES.items():
        if (found := set(answers[text].changed_fixities)) != expected:
            faults.append(f"`{text}` changes the fixities of {sorted(found)}")
    report.check(not faults, f"{len(faults)} faults of the oracle on {len(read)} texts", faults)


def _answers(texts: Sequence[str]) -> dict[str, sml_oracle.Answer]:
    files = [Path(f"{index}.sml") for index in range(len(texts))]
    with scratch() as folder:
        for file, text in zip(files, texts, strict=True):
            (folder / file).write_bytes(text.encode("latin-1"))
        return dict(zip(texts, sml_oracle.ask(folder, files), strict=True))
