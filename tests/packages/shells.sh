#!/usr/bin/env bash
# The completions, loaded in each shell as `mixfix completions --help` says.
set -euo pipefail
"$REPOSITORY/tests/apt-install.sh" bsdutils zsh fish
export HOME=$PWD TERM=dumb

# Usage: loading SHELL
loading() {
  mixfix completions --help | sed -n "s/^  \(.*completions $1.*\)  In .*/\1/p"
}

# Usage: type_in SHELL SET_UP ARGUMENT...
# Runs a command that is whole only if Tab completes its name, a flag and a style.
type_in() {
  echo 'x = a || (b && c)' >Main.hs
  printf '%s\n%s\nmixfix fm\t--sty\tmi\tMain.hs\nexit\n' "$2" "$(loading "$1")" |
    timeout 60 script --quiet --command "$1 ${*:3}" screen >/dev/null
  echo 'x = a || b && c' | diff - Main.hs || {
    cat screen >&2
    exit 1
  }
}

type_in bash : --norc
type_in zsh 'autoload -U compinit; compinit -u' -f

fish --command "$(loading fish); complete --do-complete 'mixfix fmt --style mi'" | cut -f 1 | diff - <(echo minimal)
