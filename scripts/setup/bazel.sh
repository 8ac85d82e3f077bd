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
write_coverage_stand_in() {
  local root=$1 folder=/usr/share/bazel/stand-ins/coverage_tools
  write_empty_module "$root$folder"
  cat >"$root$folder/BUILD" <<'STARLARK'
[sh_binary(name = name, srcs = ["join.sh"], visibility = ["//visibility:public"]) for name in ["coverage_report_generator", "lcov_merger"]]
STARLARK
  install "$REPO/scripts/setup/join_lcov.sh" "$root$folder/join.sh"
  echo "common --override_repository=bazel_tools~remote_coverage_tools_extension~remote_coverage_tools=$folder" \
    >>"$root/etc/bazel.bazelrc"
}

install_bazel_root() {
  local root=$1 mirror setting options=()
  need_programs mmdebstrap
  [[ -n $(debian_mirror) ]] || as_root apt-get update -qq || true
  mirror=$(debian_mirror)
  [[ -n $mirror ]] || die "apt knows no Debian mirror to get Bazel from"
  # A mirror that is a dated snapshot only works with the machine's own settings.
  while read -r setting; do
    options+=("--aptopt=$setting")
  done < <(apt-config dump | grep -E '^Acquire::(Check-Valid-Until|Check-Date|https?::Proxy) ')
  # Bazel 7 garbles file names that are not ASCII unless it finds this locale.
  # shellcheck disable=SC2016 # mmdebstrap sets $1.
  options+=('--customize-hook=chroot "$1" localedef -i en_US -f ISO-8859-1 en_US.ISO-8859-1')
  as_root mmdebstrap --quiet --variant=apt "${options[@]}" \
    --include=bazel-bootstrap,buildbox,g++,git,iverilog,locales,yosys forky "$root" "$mirror"
  ((EUID == 0)) || as_root chown -R "$EUID" "$root"
  write_registry_stand_in "$root"
  write_coverage_stand_in "$root"
  # Debian's defaults bury every failure in the sandbox's log, and warn on every run.
  sed -i '/--sandbox_debug/d; /--host_javabase/d' "$root/etc/bazel/bazelrc"
}

setup_bazel_root() {
  is_debian_12 || die "please install Bazel 7 or newer, or Bazelisk as \`bazel\`, and try again"
  need_programs bwrap=bubblewrap
  cached bazel-root install_bazel_root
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
