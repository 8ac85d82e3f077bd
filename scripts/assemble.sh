#!/usr/bin/env bash
# assemble.sh BINARIES OUTPUT: lays out a finished Cargo build as a bundle, and packs it.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"

binaries=$1
output=$2
stage=$output.partial
tools=$stage/tools

# copy_debian_license FILE: of the package that has a path that ends so.
copy_debian_license() {
  local package
  package=$(dpkg --search "*/$1" 2>/dev/null | sed -n '1s/:.*//p') || true
  if [[ -n $package ]]; then
    install -m 644 "/usr/share/doc/$package/copyright" "$tools/licenses/$package.txt"
  else
    say "warning: found no licence for $1; add it before you pass this bundle on"
  fi
}

# The bundle carries every shared library but those that any C++ program needs.
copy_shared_libraries() {
  local name path
  mkdir "$tools/lib"
  ldd "$binaries"/{dslx-native,libxls.so} | grep ' => ' | sort --unique --key=1,1 | while read -r name _ path _; do
    case $name in
      libc.* | libm.* | libdl.* | libpthread.* | librt.* | libgcc_s.* | libstdc++.*) continue ;;
    esac
    install "$path" "$tools/lib/$name"
    [[ $name == libz3.* ]] && continue
    copy_debian_license "$name"
  done
}

copy_licenses() {
  install -D -m 644 "$REPO/LICENSE" "$tools/licenses/rules_dslx.txt"
  install -m 644 "$REPO"/toolchain/licenses/* "$tools/licenses"
  copy_debian_license llvm-19/lib/libLLVMCore.a
  copy_debian_license libc.a # A release links it into `dslx`.
  copy_debian_license libc.a
  python3 "$REPO/scripts/crate_licenses.py" >"$tools/licenses/rust-crates.txt"
}

copy_tools() {
  local name shell
  install -D -t "$stage/bin" "$binaries"/{xlsynth-driver,dslx-bundler}
  install -D -t "$tools" "$binaries"/{dslx,dslx-native,libxls.so}
  for name in $("$tools/dslx" tool-names); do
    ln -s dslx "$tools/$name"
  done
  mkdir "$tools/completions"
  for shell in bash fish zsh; do
    "$tools/dslx" completions "$shell" >"$tools/completions/dslx.$shell"
  done
  cp -r "$REPO/compiler/capi/include" "$tools"
}

copy_stdlib() {
  mkdir -p "$tools/xls/dslx/stdlib"
  (cd "$REPO/compiler/source/stdlib" && find . -name '*.x' -exec cp --parents -t "$tools/xls/dslx/stdlib" {} +)
}

[[ ! -e $output || -e $output/tools/dslx || -z $(ls -A "$output") ]] ||
  die "$output holds something other than a bundle, so it is not replaced"
rm -rf "$stage"
trap 'rm -rf "$stage"' EXIT
copy_licenses
copy_shared_libraries
copy_tools
copy_stdlib

version=$("$stage/bin/xlsynth-driver" --version)
version=${version##* }
cat >"$tools/bundle.json" <<JSON
{
  "version": "$version",
  "capabilities": ["sv_enum_case_naming_policy", "sv_struct_field_ordering"]
}
JSON

"$stage/bin/dslx-bundler" pack "$stage" --output="$stage/rules_dslx-toolchain-$version-x86_64-linux.tar.gz"
rm -rf "$output"
mv "$stage" "$output"
say "the bundle is in $output"
