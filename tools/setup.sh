# shellcheck shell=bash
# What the scripts share: installing packages and configuring a build. Sourced, not run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/build-venv
# Compiling each folder's files as one halves the time of a first build.
unity=(-Dunity=on -Dunity_size=100)

say() {
  printf '==> %s\n' "$*" >&2
}

# Usage: packages_for GROUP...
packages_for() {
  local package group
  while read -r package group _; do
    if [[ $package == [a-z]* && " $* " == *" $group "* ]]; then printf '%s ' "$package"; fi
  done <"$root/tools/packages.txt"
}

is_installed() {
  [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
}

# Usage: install_packages GROUP...
install_packages() {
  local package wanted=() missing=() as_root=()
  read -ra wanted <<<"$(packages_for "$@")"
  if ! command -v apt-get >/dev/null; then
    say "This system has no apt-get. It needs its own versions of these Debian packages:"
    say "${wanted[*]}"
    command -v meson >/dev/null
    return
  fi

  for package in "${wanted[@]}"; do
    is_installed "$package" || missing+=("$package")
  done
  if ((${#missing[@]} == 0)); then return; fi
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "There is no sudo. Run this as root, then try again:"
      say "apt-get install ${missing[*]}"
      return 1
    fi
    as_root=(sudo)
  fi
  say "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
  # One unreachable source should not stop the others from being used.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Gives $venv what the Python package's tests need. Fails if that cannot be had.
make_venv() {
  local requirements=$root/tests/python/requirements.txt python=/usr/bin/python3
  if cmp -s "$requirements" "$venv/requirements.txt" && "$venv/bin/python" -c ''; then return; fi
  # The system's own is the one whose headers were installed.
  [[ -x $python ]] || python=python3
  say "Installing into $venv with pip: the packages of $requirements"
  "$python" -m venv --clear "$venv" &&
    "$venv/bin/python" -m pip install --quiet --no-compile --retries 1 --requirement "$requirements" &&
    cp "$requirements" "$venv/requirements.txt"
}

# Usage: configure BUILD_FOLDER [MESON_OPTION...]
configure() {
  local folder=$1
  shift
  set -- "${unity[@]}" "$@"
  if [[ ! -f $folder/build.ninja ]]; then
    meson setup "$folder" "$root" "$@"
  else
    # Meson remembers a header that was missing, until the folder is wiped.
    meson setup --reconfigure "$folder" "$root" "$@" || meson setup --wipe "$folder" "$root" "$@"
  fi
}

# Configures build-clang, which serves the tests under ASan and UBSan, and the fuzzer.
configure_sanitized() {
  local flags='-fno-sanitize-recover=all -gline-tables-only -fsanitize=fuzzer-no-link'
  # Tracing every comparison would slow the tests, and the fuzzer has dictionaries instead.
  flags+=' -fno-sanitize-coverage=trace-cmp'
  CC=clang-19 CXX=clang++-19 CFLAGS=$flags CXXFLAGS="$flags -D_GLIBCXX_ASSERTIONS" \
    configure build-clang -Dtools=enabled -Dtests=enabled -Dfuzzer=true -Dwerror=true \
    -Doptimization=1 -Db_sanitize=address,undefined -Db_lundef=false
}
