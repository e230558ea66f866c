#!/bin/sh
# Prints a fact about this machine, for Nx to hash. It holds no path of the machine.
# Every run asks for these, cached or not, and Node's start would take longer than all of them.
export LC_ALL=C

ask() {
  if command -v timeout >/dev/null; then timeout 60 "$@"; else "$@"; fi
}

first_line() {
  text=$("$@") && printf '%s\n' "${text%%
*}"
}

linker() {
  first_line "$1" --version && first_line "$("$1" -print-prog-name=ld)" --version
}

# So that it is neither looked for on a search path nor taken for a flag.
as_path() {
  case $1 in /*) printf %s "$1" ;; *) printf ./%s "$1" ;; esac
}

fact() {
  request=$1
  shift
  case $request in
  compiler)
    # The pinned versions are part of core's code, which is hashed too.
    chosen=${1:-$EA_COMPILER}
    uname -m && { [ -z "$chosen" ] || sha256sum <"$(as_path "$chosen")"; } &&
      { [ -z "$EA_ZIG" ] || ask "$(as_path "$EA_ZIG")" version; }
    ;;
  dialect)
    uname -m && { [ -z "$EA_COMPILER" ] || ask "$(as_path "$EA_COMPILER")" --version || :; }
    ;;
  cross)
    # It may serve only one configuration, so the others are still cached where it is missing.
    if command -v "$1" >/dev/null; then linker "$1"; else printf 'no %s\n' "$1"; fi
    ;;
  cpu)
    # The model decides how LLVM tunes the code, and the features which instructions it may use.
    sed '/^$/q' "${1:-/proc/cpuinfo}" |
      grep -E '^(vendor_id|cpu family|model|flags|Features|CPU (implementer|part))[[:space:]]*:'
    ;;
  kernels)
    # Their names, whatever git ignores.
    cd "$(as_path "$1")" &&
      find . -type d \( -name '.?*' -o -name dist -o -name node_modules \) -prune -o -name '*.ea' -print | sort
    ;;
  links)
    # What lies behind each symbolic link in a folder, but for a kernel's, which `compile` hashes.
    cd "$(as_path "$1")" &&
      find . -type d \( -name '.?*' -o -name dist -o -name node_modules -o -name '*venv' -o -name target \) -prune \
        -o -type l ! -name '*.ea' -exec sh -c 'find -L "$@" -name node_modules -prune -o -type f -print0 | xargs -0r sha256sum' sh {} + | sort
    ;;
  output) ask "$@" ;;
  *) false ;;
  esac
}

# Nx ignores a failure here. A hash that matches nothing makes the task run and name the cause.
fact "$@" </dev/null 2>/dev/null || echo "unknown $(od -An -N16 -tx1 /dev/urandom)"
