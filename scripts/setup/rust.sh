# shellcheck shell=bash
# Rust, LLVM and Z3. Only the build scripts of llvm-sys, z3-sys and the final programs read what
# is exported here, so a plain `cargo` shares every other crate's build with `./dev cargo`.

Z3_VERSION=5.5.0
Z3_WHEEL_SHA256=fd14a8733748c4e5a6f8aa458ab592753436c97ee0900a17bcfd6f618bc7d060
Z3=$CACHE/z3-$Z3_VERSION

# shellcheck source=scripts/setup/sysroot.sh
source "$REPO/scripts/setup/sysroot.sh"

install_z3() {
  [[ $(uname -sm) == "Linux x86_64" ]] || die "the pinned Z3 is for x86-64 Linux only"
  need_python
  python3 -m pip download --quiet --no-deps --only-binary=:all: --dest "$1" "z3-solver==$Z3_VERSION.0"
  check_sha256 "$1"/z3_solver-*.whl "$Z3_WHEEL_SHA256"
  python3 -m zipfile --extract "$1"/z3_solver-*.whl "$1/wheel"
  install -D "$1/wheel/z3/lib/libz3.so.${Z3_VERSION%.*}" -t "$1/lib"
  install -D "$1"/wheel/z3_solver-*.data/data/bin/z3 -t "$1/bin"
  ln -s "libz3.so.${Z3_VERSION%.*}" "$1/lib/libz3.so"
  rm -r "$1/wheel" "$1"/z3_solver-*.whl
}

# Debian's llvm-config names the system's old libz3 by its full path, which puts that folder on
# the link path and the old Z3 in our binary. This wrapper leaves it out, and adds the libffi
# that LLVM's interpreter needs.
install_llvm_config() {
  mkdir "$1/bin"
  cat >"$1/bin/llvm-config" <<'SCRIPT'
#!/bin/sh
case " $* " in
  *" --system-libs "*) llvm-config-19 "$@" | sed 's|[^ ]*/libz3\.so||; s|$| -lffi|' ;;
  *) exec llvm-config-19 "$@" ;;
esac
SCRIPT
  chmod +x "$1/bin/llvm-config"
}

have_llvm() {
  have llvm-config-19 && [[ -e $(llvm-config-19 --libdir)/libPolly.a ]] &&
    [[ $(cc -print-file-name=libzstd.so) == /* && $(cc -print-file-name=libz.so) == /* ]]
}

setup_rust() {
  need_cargo
  have_llvm || apt_install "LLVM 19 with its static libraries and llvm-config-19" \
    llvm-19-dev libpolly-19-dev libzstd-dev zlib1g-dev libffi-dev libxml2-dev
  cached "z3-$Z3_VERSION" install_z3
  cached llvm-19 install_llvm_config
  setup_sysroot

  export LLVM_SYS_191_PREFIX=$CACHE/llvm-19
  export Z3_NO_PKG_CONFIG=1 Z3_LIBRARY_PATH_OVERRIDE=$Z3/lib Z3_SYS_Z3_VERSION=$Z3_VERSION
  export LD_LIBRARY_PATH=$Z3/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  export PATH=$Z3/bin:$PATH

  # dslx-native looks in $ORIGIN/lib, so with these links it also runs outside Cargo.
  local profile
  for profile in debug quick release; do
    mkdir -p "$TARGET/$profile"
    [[ $TARGET/$profile/lib -ef $Z3/lib ]] || ln -sfn "$Z3/lib" "$TARGET/$profile/lib"
  done
}
