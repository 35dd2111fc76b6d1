#!/usr/bin/env bash
# Usage: tests/apt-install.sh PACKAGE...
# Installs those of the Debian packages that are absent. Only then does it need root.
set -euo pipefail

absent=()
for package in "$@"; do
  status=$(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null || true)
  [[ $status == installed ]] || absent+=("$package")
done
((${#absent[@]})) || exit 0

echo "Installing ${absent[*]}" >&2
export DEBIAN_FRONTEND=noninteractive
apt-get -qq update >&2
apt-get -qq -o DPkg::Lock::Timeout=300 install --no-install-recommends "${absent[@]}" >/dev/null
