"""Prints the tree and the number of applications of each PromQL or SQL file, as JSON.

Usage: query_trees.py promql|sql FILE...
"""

import json
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

# They are installed only where this script runs.
pglast = import_module("pglast")
promql = import_module("promql_parser")
yaml = import_module("yaml")

PLACES = ("location", "stmt_len", "_start", "_end")


def promql_tree(node: Any) -> Any:
    kind = type(node).__name__
    if kind == "ParenExpr":
        return promql_tree(node.expr)
    children = [getattr(node, field, None) for field in ("lhs", "rhs", "expr", "param")]
    children = [child for child in children + list(getattr(node, "args", [])) if child is not None]
    words = "".join(str(node).replace("(", "").replace(")", "").split())
    return {"kind": kind, "words": words, "children": [promql_tree(child) for child in children]}


def with_queries_parsed(value: Any, keys: tuple[Any, ...] = ()) -> Any:
    if isinstance(value, dict):
        return {str(key): with_queries_parsed(each, (*keys, key)) for key, each in value.items()}
    if isinstance(value, list):
        return [with_queries_parsed(each, keys) for each in value]
    if keys[-2:] != ("rules", "expr"):
        return str(value)
    try:
        return promql_tree(promql.parse(str(value)))
    except ValueError:
        return "refused"


def objects_in(tree: Any) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict):
        yield tree
    if isinstance(tree, dict | list):
        for child in tree.values() if isinstance(tree, dict) else tree:
            yield from objects_in(child)


def read_promql(file: Path) -> tuple[Any, int]:
    text = file.read_text(encoding="utf-8")
    if file.suffix == ".promql":
        tree = promql_tree(promql.parse(text))
    else:
        tree = with_queries_parsed(list(yaml.safe_load_all(text)))
    return tree, sum(each.get("kind") in ("BinaryExpr", "UnaryExpr") for each in objects_in(tree))


def sql_applications(node: dict[str, Any]) -> int:
    if connective := node.get("BoolExpr"):
        # `not in (select …)` is a `not` around an `in`, and both are at one word.
        inner = connective["args"][0].get("SubLink", {})
        is_one_word = inner.get("location") == connective["location"]
        return 0 if is_one_word else max(len(connective["args"]) - 1, 1)
    if "A_Expr" in node:
        return int(node["A_Expr"]["kind"] != "AEXPR_NULLIF")
    is_test = {"NullTest", "BooleanTest", "CollateClause"} & node.keys()
    return int(bool(is_test) or "testexpr" in node.get("SubLink", {}))


def read_sql(file: Path) -> tuple[Any, int]:
    tree = json.loads(pglast.parser.parse_sql_json(file.read_text(encoding="utf-8")))
    count = sum(map(sql_applications, objects_in(tree)))
    for node in list(objects_in(tree)):
        for key in [key for key in node if key.endswith(PLACES)]:
            del node[key]
    return tree, count


def answer(language: str, file: Path) -> tuple[str, int] | None:
    try:
        tree, count = read_sql(file) if language == "sql" else read_promql(file)
    except (ValueError, yaml.YAMLError, pglast.parser.ParseError):
        return None
    return json.dumps(tree), count


json.dump([answer(sys.argv[1], Path(name)) for name in sys.argv[2:]], sys.stdout)
