#!/bin/sh
# Prints the command line that the driver gave it.
printf '%s\n' "${0##*/} $*"
[ "$1" != --fail ] || exit 2
[ "$1" != --die ] || kill -KILL $$
