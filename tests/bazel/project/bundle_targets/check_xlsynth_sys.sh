#!/bin/sh
# check_xlsynth_sys.sh CONFIG DSO STDLIB: both of xlsynth-sys's contracts lead to the same files.
set -eu
configured() { echo "$(dirname "$1")/$(sed -n "s/^$2 = \"\(.*\)\"/\1/p" "$1")"; }
cmp "$(configured "$1" dso_path)" "$2"
cmp "$(configured "$1" dslx_stdlib_path)/std.x" "$3/std.x"
