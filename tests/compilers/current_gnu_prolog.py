"""Compares the operators of the dialect `gnu` with those that GNU Prolog starts with."""

import json

import program
from debian import Suite
from folders import scratch
from report import Report

LIST = (
    "forall(current_op(P, T, N), (write(P), write(' '), write(T), write(' '), write(N), nl)), halt"
)


def judge(suite: Suite, report: Report) -> None:
    suite.install("gprolog")
    real = set(suite.output("/usr/lib/gprolog/bin/gprolog", "--init-goal", LIST).splitlines())
    with scratch() as folder:
        (folder / "mixfix.toml").write_text('prolog.dialect = "gnu"\n')
        (folder / "empty.pl").write_text("empty.\n")
        rows = json.loads(program.run("operators", "--format", "json", folder / "empty.pl").stdout)
    ours = {f"{row['fixity']} {row['operator'].strip('_')}" for row in rows["operators"]}
    figure = f"GNU Prolog {suite.version('gprolog')} has the same {len(ours)} operators"
    report.check(ours == real, figure, sorted(ours ^ real))
