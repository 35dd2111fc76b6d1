#!/usr/bin/env bash
# The hooks of .pre-commit-hooks.yaml, installed by pre-commit from a git URL and run by `git commit`.
set -euo pipefail

export PRE_COMMIT_HOME=$PWD/cache GIT_CONFIG_GLOBAL=/dev/null
log=$PWD/log
git init --quiet --initial-branch main project
cd project
cat >.pre-commit-config.yaml <<EOF
repos:
  - repo: file://$REPOSITORY
    rev: $(git -C "$REPOSITORY" rev-parse HEAD)
    hooks:
      - id: mixfix-fmt
      - id: mixfix-check
EOF

commit() {
  git add --all
  git -c user.name=test -c user.email= commit --message Change >"$log" 2>&1
}

fail() {
  echo "FAIL $1:" >&2
  cat "$log" >&2
  exit 1
}

pre-commit install --install-hooks >"$log" || fail "the hooks were not installed"

echo 'x = (a * b) + c' >Main.hs
echo '(a * b) + c' >notes.md
printf '#!/usr/bin/perl\nprint((1));\n' >script.pl
echo 'infixl 6 _+_' >ops.mixfix
printf 'import "ops.mixfix"\na + b + c\n' >use.mixfix
if commit; then fail "a spare pair was committed"; fi
echo 'x = a * b + c' | diff - Main.hs || fail "the pair did not go"
commit || fail "the formatted files were refused"

echo 'infix 6 _+_' >ops.mixfix
if commit; then fail "a fixity that breaks another file was committed"; fi
grep -q 'missing-parens' "$log" || fail "the error was not shown"
git checkout --quiet HEAD ops.mixfix

# The set-up of docs/using/install.md that leaves the choice of files to mixfix.toml.
sed -i '/id: mixfix-fmt/a\        pass_filenames: false\n        always_run: true' .pre-commit-config.yaml
echo 'exclude = ["Vendored.hs"]' >mixfix.toml
echo 'x = (a * b) + c' >Vendored.hs
commit || fail "an excluded file was formatted"
