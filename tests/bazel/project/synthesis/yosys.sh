#!/bin/sh
PATH=/usr/bin:/bin exec yosys "$@"
