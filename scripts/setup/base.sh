# shellcheck shell=bash
# Where things are, and how to install them: shared by every script behind ./dev.

REPO=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
CACHE=${DSLX_DEV_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rules_dslx}
TARGET=${CARGO_TARGET_DIR:-$REPO/target}
export REPO CACHE TARGET

say() { printf 'dev: %s\n' "$*" >&2; }

die() {
  say "$@"
  exit 1
}

have() { command -v "$1" >/dev/null; }

is_debian_12() { grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; }

# Bubblewrap needs root, or else user namespaces, which some systems deny to other users.
can_sandbox() { bwrap --ro-bind / / --unshare-net true 2>/dev/null; }

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif have sudo; then
    sudo "$@"
  else
    die "this needs root, and there is no sudo: $*"
  fi
}

# apt_install WHAT PACKAGE...: WHAT tells the users of other systems what to get instead.
apt_install() {
  local what=$1
  shift
  is_debian_12 || die "please install $what (on Debian: $*) and try again"
  say "installing $*"
  mkdir -p "$CACHE"
  # Jobs that run side by side take turns, since `apt-get update` does not wait for its own lock.
  (
    flock 9
    as_root apt-get update -qq >&2 || say "some package lists did not update; going on with the rest"
    as_root env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 "$@" >&2
  ) 9>"$CACHE/apt.lock"
}

# need_programs PROGRAM[=PACKAGE]...
need_programs() {
  local entry programs=() packages=()
  for entry; do
    have "${entry%%=*}" && continue
    programs+=("${entry%%=*}")
    packages+=("${entry#*=}")
  done
  ((${#packages[@]} == 0)) || apt_install "${programs[*]}" "${packages[@]}"
}

need_cargo() {
  [[ -d $HOME/.cargo/bin ]] && ! have cargo && PATH=$HOME/.cargo/bin:$PATH
  have cargo || die "please install Rust (Cargo.toml has the lowest version) with rustup and try again"
  need_programs cc=gcc c++=g++
}

need_python() {
  python3 -c 'import ensurepip, venv' 2>/dev/null ||
    apt_install "Python 3.11 or newer, with venv and pip" python3 python3-venv python3-pip
}

need_synthesis() {
  need_programs nextpnr-ice40 sta=opensta yosys
  [[ -e /usr/share/qflow/tech/osu018/osu018_stdcells.lib ]] ||
    apt_install "the OSU 0.18 µm standard cells" qflow-tech-osu018
}

# cached NAME INSTALLER: has INSTALLER fill $CACHE/NAME, once. An interrupted install starts afresh.
cached() {
  local folder=$CACHE/$1
  [[ -e $folder.ready ]] && return
  mkdir -p "$CACHE"
  (
    flock 9
    [[ -e $folder.ready ]] && exit
    say "setting up $1 in $CACHE"
    rm -rf "$folder"
    mkdir "$folder"
    "$2" "$folder" >&2 9>&-
    touch "$folder.ready"
  ) 9>"$folder.lock"
}

# digest FILE...: a short name for their contents, so that `cached` follows a change to them.
digest() { cat "$@" | sha256sum | cut -c1-12; }

# check_sha256 FILE EXPECTED
check_sha256() {
  local actual
  actual=$(sha256sum <"$1")
  [[ ${actual%% *} == "$2" ]] || die "$1 has SHA-256 ${actual%% *}, but $2 is pinned"
}
