#!/usr/bin/env bash
# Usage: tests/packages/main-job.sh COMMAND...
# Explains and formats files in a new folder, with the command that stands for `mixfix`.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

printf ':- op(700, xfx, likes).\nmary likes 1 + 2 * 3.\n' >likes.pl
"$@" explain likes.pl:2 >explained
grep -qF 'mary likes (1 + (2 * 3))' explained || {
  echo "FAIL $* did not explain the grouping:" >&2
  cat explained >&2
  exit 1
}

# These fixities come from the tables that are compiled into the program.
printf 'import Data.Bits\nx = (a .&. b) + c\n' >Bits.hs
printf 'open import Agda.Builtin.Nat\nx = 1 + (2 * 3)\n' >Sum.agda
"$@" fmt --style minimal
printf 'import Data.Bits\nx = a .&. b + c\n' | diff - Bits.hs
printf 'open import Agda.Builtin.Nat\nx = 1 + 2 * 3\n' | diff - Sum.agda
