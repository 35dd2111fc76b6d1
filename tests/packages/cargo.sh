#!/usr/bin/env bash
# `cargo install`: from a clone as Windows makes it, from a git URL, and from the output of `cargo package`.
set -euo pipefail

git clone --quiet --config core.autocrlf=true "$REPOSITORY" clone
if git -C clone ls-files --eol | grep -E 'w/(crlf|mixed)'; then
  echo "FAIL these files got CRLF in a clone" >&2
  exit 1
fi
cargo install --quiet --locked --root "$SCRATCH/installed" --path clone

(cd clone && cargo package --quiet --locked --no-verify --target-dir ../packaged)
mkdir crate
# With the archive's old dates, cargo would take an earlier build for this one.
tar -xzf packaged/package/mixfix-*.crate --touch -C crate --strip-components 1
cargo install --quiet --locked --root from-crate --path crate

cargo install --quiet --locked --root from-git --git "file://$REPOSITORY" mixfix

rm -rf clone crate # The program must not need its sources.
for root in "$SCRATCH/installed" "$PWD/from-crate" "$PWD/from-git"; do
  main-job.sh "$root/bin/mixfix"
done
