# shellcheck shell=bash
# The folder that our programs are linked against, so that they run on glibc 2.28 and need no
# libstdc++. It has Zig's stubs of that glibc, and static copies of the other libraries.
# toolchain/link hands it to the linker. Nothing is compiled against it.

OLDEST_GLIBC=2.28
ZIG_VERSION=0.14.1
ZIG_WHEEL_SHA256=6eb9d4d759b292c83810dbee2e9e8e3fbfbf01d864e6e9811bae711fd74e1c2f
SYSROOT=$CACHE/sysroot-$(digest "$REPO"/scripts/setup/{rust.sh,sysroot.sh,newer_glibc.c})

# The linker takes the first folder that has a library in either form, so these hide the shared ones.
STATIC_LIBRARIES=(libffi.a=libffi_pic.a libstdc++.a libz.a libzstd.a)

# Zig writes the stubs and the start-up code into its cache when it links a program.
install_glibc_stubs() {
  local zig=$1/zig name
  need_python
  python3 -m pip download --quiet --no-deps --only-binary=:all: --dest "$zig" "ziglang==$ZIG_VERSION"
  check_sha256 "$zig"/ziglang-*.whl "$ZIG_WHEEL_SHA256"
  python3 -m zipfile --extract "$zig"/ziglang-*.whl "$zig"
  chmod +x "$zig/ziglang/zig"
  echo 'int main(void) { return 0; }' >"$zig/empty.c"
  ZIG_GLOBAL_CACHE_DIR=$zig/cache ZIG_LOCAL_CACHE_DIR=$zig/cache "$zig/ziglang/zig" cc \
    -target "x86_64-linux-gnu.$OLDEST_GLIBC" -O2 -s -fPIE -pie "$zig/empty.c" -o "$zig/empty"
  cp "$zig"/cache/o/*/{lib*.so.*,libc_nonshared.a,Scrt1.o} "$1"
  rm -r "$zig"

  for name in dl m pthread rt util; do
    (cd "$1" && ln -s "lib$name.so".* "lib$name.so")
  done
  cc -O2 -fPIC -fvisibility=hidden -c "$REPO/scripts/setup/newer_glibc.c" -o "$1/newer_glibc.o"
  ar rcsD "$1/libnewer_glibc.a" "$1/newer_glibc.o"
  # Libraries built for a newer glibc expect libc itself to have threads and dlopen.
  echo 'GROUP(libc.so.6 libc_nonshared.a libnewer_glibc.a
    AS_NEEDED(libpthread.so.0 libdl.so.2 librt.so.1 libld.so.2))' >"$1/libc.so"
}

# Z3 comes as a shared library that asks for libstdc++.so.6. This one has just what Z3 uses, under
# the versions that Z3 names.
install_z3_runtime() {
  local needs
  needs=$(objdump --dynamic-syms "$Z3/lib/libz3.so" |
    awk '/\*UND\*/ && $(NF-1) ~ /GLIBCXX|CXXABI/ { gsub(/[()]/, ""); print $(NF-1), $NF }' | sort)
  awk '{ print "-Wl,--require-defined=" $2 }' <<<"$needs" >"$1/z3.flags"
  awk '$1 != version { printf "%s%s { global:\n", end, $1; version = $1; end = "};\n" }
    { print $2 ";" } END { print "local: *; };" }' <<<"$needs" >"$1/z3.versions"
  mkdir "$1/z3"
  cc -shared -s -B"$1" "@$1/z3.flags" -o "$1/z3/libstdc++.so.6" -lstdc++ -lm -shared-libgcc \
    -Wl,-soname,libstdc++.so.6,--version-script="$1/z3.versions",--gc-sections,--no-undefined
}

install_sysroot() {
  local entry
  install_glibc_stubs "$1"
  for entry in "${STATIC_LIBRARIES[@]}"; do
    ln -s "$(realpath "$(cc -print-file-name="${entry#*=}")")" "$1/${entry%=*}"
  done
  install_z3_runtime "$1"
}

setup_sysroot() {
  cached "${SYSROOT##*/}" install_sysroot
  export DSLX_SYSROOT=$SYSROOT
}
