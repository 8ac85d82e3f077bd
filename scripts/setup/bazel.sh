# shellcheck shell=bash
# Debian 12's Bazel has no bzlmod. Debian forky's has, but needs a newer libc, so it gets a root
# file system of its own, entered with bubblewrap.

BAZEL_ROOT=$CACHE/bazel-root

# The modules that Debian packages, which stand in for the Bazel Central Registry.
PACKAGED_MODULES=(
  rules_cc=rules/cc rules_java=rules/java rules_license=rules/license rules_proto=rules/proto
  rules_python=rules/python bazel_skylib=tools/skylib platforms=tools/platforms
  bazel_features=tools/features
)
# Bazel itself names these, but no build of ours loads them.
EMPTY_MODULES=(zlib protobuf apple_support buildozer)

NO_BAZEL_ROOT="Debian's Bazel needs user namespaces, which this user is denied. \
Install Bazel 7 or newer, or Bazelisk as \`bazel\`."

have_own_bazel() {
  have bazel && [[ $(bazel --version 2>/dev/null) =~ ^bazel\ ([0-9]+) ]] && ((BASH_REMATCH[1] >= 7))
}

debian_mirror() {
  # shellcheck disable=SC2016 # The $(...) is apt's own format.
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Codename: bookworm' | sed -n 1p
}

write_empty_module() {
  mkdir -p "$1"
  echo "module(name = \"${1##*/}\")" >"$1/MODULE.bazel"
  touch "$1/BUILD"
}

write_registry_stand_in() {
  local root=$1 stand_ins=/usr/share/bazel/stand-ins module
  mkdir -p "$root$stand_ins/registry"
  {
    echo "common --noenable_workspace"
    echo "common --lockfile_mode=off"
    echo "common --registry=file://$stand_ins/registry"
    for module in "${PACKAGED_MODULES[@]}"; do
      echo "common --override_module=${module%=*}=/usr/share/bazel/${module#*=}"
    done
    for module in "${EMPTY_MODULES[@]}"; do
      write_empty_module "$root$stand_ins/$module"
      echo "common --override_module=$module=$stand_ins/$module"
    done
  } >>"$root/etc/bazel.bazelrc"
  cat >"$root$stand_ins/buildozer/buildozer_binary.bzl" <<'STARLARK'
_empty = repository_rule(lambda ctx: ctx.file("BUILD"))
buildozer_binary = module_extension(lambda ctx: _empty(name = "buildozer_binary"))
STARLARK
}

# `bazel coverage` wants two Java tools that it downloads. LCOV files can simply be joined instead.
install_coverage_stand_in() {
  local folder=/usr/share/bazel/stand-ins/coverage_tools name
  write_empty_module "$BAZEL_ROOT$folder"
  cat >"$BAZEL_ROOT$folder/BUILD" <<'STARLARK'
[sh_binary(name = name, srcs = ["join.sh"], visibility = ["//visibility:public"]) for name in ["coverage_report_generator", "lcov_merger"]]
STARLARK
  install "$REPO/scripts/setup/join_lcov.sh" "$BAZEL_ROOT$folder/join.sh"
  sed -i '/remote_coverage_tools/d' "$BAZEL_ROOT/etc/bazel.bazelrc"
  # The second is its name under --incompatible_use_plus_in_repo_names.
  for name in bazel_tools{~remote_coverage_tools_extension~,+remote_coverage_tools_extension+}; do
    echo "common --override_repository=${name}remote_coverage_tools=$folder"
  done >>"$BAZEL_ROOT/etc/bazel.bazelrc"
}

# bootstrap_debian SUITE ROOT OPTION...: fills a folder with Debian packages, from apt's own mirror.
bootstrap_debian() {
  local suite=$1 root=$2 mirror setting options=("${@:3}")
  need_programs mmdebstrap
  [[ -n $(debian_mirror) ]] || as_root apt-get update -qq || true
  mirror=$(debian_mirror)
  [[ -n $mirror ]] || die "apt knows no Debian mirror to get $suite from"
  # A mirror that is a dated snapshot only works with the machine's own settings.
  while read -r setting; do
    options+=("--aptopt=$setting")
  done < <(apt-config dump | grep -E '^Acquire::(Check-Valid-Until|Check-Date|https?::Proxy) ')
  as_root mmdebstrap --quiet "${options[@]}" "$suite" "$root" "$mirror"
  ((EUID == 0)) || as_root chown -R "$EUID" "$root"
}

install_bazel_root() {
  local root=$1
  # Bazel 7 garbles file names that are not ASCII unless it finds this locale.
  # shellcheck disable=SC2016 # mmdebstrap sets $1.
  bootstrap_debian forky "$root" --variant=apt \
    '--customize-hook=chroot "$1" localedef -i en_US -f ISO-8859-1 en_US.ISO-8859-1' \
    --include=bazel-bootstrap,buildbox,g++,git,iverilog,locales,yosys
  write_registry_stand_in "$root"
  rm -f "$CACHE"/bazel-coverage-*.ready
  # Debian's defaults bury every failure in the sandbox's log, and warn on every run.
  sed -i '/--sandbox_debug/d; /--host_javabase/d' "$root/etc/bazel/bazelrc"
}

setup_bazel_root() {
  is_debian_12 || die "please install Bazel 7 or newer, or Bazelisk as \`bazel\`, and try again"
  need_programs bwrap=bubblewrap
  can_sandbox || die "$NO_BAZEL_ROOT"
  cached bazel-root install_bazel_root
  cached "bazel-coverage-$(digest "$REPO"/scripts/setup/{bazel.sh,join_lcov.sh})" install_coverage_stand_in
}

install_old_host() { bootstrap_debian bullseye "$1" --variant=extract --include=libc6,libgcc-s1; }

# The C library of Debian 11, the oldest that Debian's mirrors have, for the bundle to run on.
setup_old_host() {
  cached old-host install_old_host
  export DSLX_OLD_HOST=$CACHE/old-host
}

# Debian forky has no OpenSTA, but Debian 12's runs in its root.
setup_bazel_synthesis() {
  need_synthesis
  have_own_bazel || install "$(command -v sta)" "$BAZEL_ROOT/usr/bin"
}

install_buildgrid() {
  need_python
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet --requirement "$REPO/scripts/setup/buildgrid.txt"
}

# The server is BuildGrid, and its worker is the buildbox in Bazel's root.
setup_remote_execution() {
  setup_bazel_root
  cached buildgrid install_buildgrid
  export DSLX_BUILDGRID=$CACHE/buildgrid/bin/bgd DSLX_WORKER_ROOT=$BAZEL_ROOT
}

# Runs a command in Bazel's root, which shows all of the machine's folders but the system's own.
exec_in_bazel_root() {
  local path binds=()
  for path in /* /var/tmp; do
    case $path in
      /bin | /boot | /dev | /etc | /lib* | /proc | /run | /sbin | /sys | /usr | /var) ;;
      *) [[ -d $path && -x $path ]] && binds+=(--bind "$path" "$path") ;;
    esac
  done
  for path in /etc/{hosts,resolv.conf,passwd,group}; do
    binds+=(--ro-bind-try "$path" "$path")
  done
  # With the machine's own /proc, Bazel can use its strongest sandbox.
  exec bwrap --bind "$BAZEL_ROOT" / --dev-bind /dev /dev --bind /proc /proc --ro-bind /sys /sys \
    "${binds[@]}" --bind "$HOME" "$HOME" --chdir "$(pwd -P)" \
    --setenv PATH /usr/bin:/bin --unsetenv JAVA_HOME --unsetenv LD_LIBRARY_PATH "$@"
}
