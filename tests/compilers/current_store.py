"""Has the real cabal build local packages into its store, and mixfix read their fixities there."""

import json
import shutil
from pathlib import Path

import program
from debian import Suite
from folders import scratch
from report import Report

PACKAGE = """cabal-version: 3.0
name: {name}
version: 1
library
  default-language: Haskell2010
  build-depends: {dependencies}
  {modules}
"""
HOME = """{-# LANGUAGE DuplicateRecordFields, TypeOperators #-}
module Home where
infixr 5 +++
infixl 3 :+:, `field`
infix 4 `method`
a +++ _ = a
data a :+: b = a :+: b | Record { field :: a -> b }
class Class a where method :: a -> a -> Bool
"""
OPS = "module Ops (module Home, (+), Foldable (..)) where\nimport Home\n"
USER = "{-# LANGUAGE NoImplicitPrelude #-}\nmodule User where\nimport Handed\n"
EXPECTED = {
    "_+++_": "infixr 5",
    "_:+:_": "infixl 3",
    "_`field`_": "infixl 3",
    "_`method`_": "infix 4",
    "_+_": "infixl 6",
    "_`elem`_": "infix 4",
}


def write_package(folder: Path, dependencies: str, modules: str, **sources: str) -> Path:
    folder.mkdir()
    text = PACKAGE.format(name=folder.name, dependencies=dependencies, modules=modules)
    (folder / f"{folder.name}.cabal").write_text(text)
    for name, source in sources.items():
        (folder / f"{name}.hs").write_text(source)
    return folder


def judge(suite: Suite, report: Report) -> None:
    suite.install("ghc", "cabal-install")
    with scratch() as folder:
        home, repository = folder / "cabal", folder / "repository"
        home.mkdir()
        repository.mkdir()
        (home / "config").write_text(f"repository local\n  url: file+noindex://{repository}\n")

        def run(*words: str | Path, within: Path) -> str:
            return suite.output("env", f"CABAL_DIR={home}", *words, folder=within)

        listed = "exposed-modules: Ops\n  other-modules: Home"
        for package in (
            write_package(folder / "ops", "base", listed, Ops=OPS, Home=HOME),
            write_package(folder / "outer", "ops", "reexported-modules: Ops as Handed"),
        ):
            run("cabal", "-v0", "sdist", "-o", repository, within=package)
            shutil.rmtree(package)
        user = write_package(folder / "user", "base, outer", "exposed-modules: User", User=USER)
        run("cabal", "update", within=user)
        run("cabal", "build", within=user)
        binary = shutil.copy(program.BINARY, folder)
        rows = json.loads(run(binary, "operators", "--format", "json", "User.hs", within=user))
    found = {row["operator"]: row["fixity"] for row in rows["operators"]}
    wrong = [f"{name}: {found.get(name)}" for name in EXPECTED if found.get(name) != EXPECTED[name]]
    versions = f"cabal {suite.version('cabal-install')} and GHC {suite.version('ghc')}"
    report.check(not wrong, f"the fixities in a store of {versions} are read", wrong)
