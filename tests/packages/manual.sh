#!/usr/bin/env bash
# The manual page, found and shown by man.
set -euo pipefail
"$REPOSITORY/tests/apt-install.sh" man-db

mkdir -p man/man1
mixfix manual >man/man1/mixfix.1
MANPATH=$PWD/man MANWIDTH=80 LC_ALL=C.UTF-8 man --warnings mixfix >page 2>warnings
diff /dev/null warnings

for line in 'MIXFIX REFIX' '--stdin-filename' 'minimal    a * b + c > 0 || p && q' "--to '200 xfy'" 'EXIT CODES'; do
  grep -qF -e "$line" page || {
    echo "FAIL the page lacks: $line" >&2
    exit 1
  }
done
