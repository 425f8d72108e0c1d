# shellcheck shell=bash
# What the scripts that test whole builds share. Sourced, not run: it moves to a scratch folder.
set -euo pipefail
# shellcheck source=tools/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../tools/setup.sh"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export CC=gcc CXX=g++

# Runs a function, and shows what it printed only if it fails.
check() {
  local status
  set +e
  (set -e && "$1") >log 2>&1
  status=$?
  set -e
  if ((status == 0)); then
    echo "ok: $1"
  else
    cat log
    echo "failed: $1"
    exit 1
  fi
}

# Prints flags that spare each file the parsing of the standard headers, which is half of the time.
precompile_headers() {
  local header
  header=$(mktemp -p "$work" --suffix .h)
  echo '#include <bits/stdc++.h>' >"$header"
  g++ -std=c++20 -D_FILE_OFFSET_BITS=64 -fPIC -pthread "$@" -x c++-header "$header" -o "$header.gch"
  echo "-include $header -fPIC -pthread"
}

# Makes a repository, `source`, of the files as they are now, committed or not.
commit_a_copy() {
  mkdir source
  tar -C "$root" --exclude=./.git --exclude='./build*' -c . | tar -C source -x
  git -C source init -q
  git -C source add -A
  git -C source -c user.name=test -c user.email=test@invalid -c commit.gpgsign=false commit -qm copy
}
