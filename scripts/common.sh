# shellcheck shell=bash
# Sourced by the scripts beside it: installs packages, finds Python and builds rapid.
# All messages go to standard error, so that `scripts/run example jupiter > mine.yaml` holds only the example.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${RAPID_BUILD_DIR:-$root/build}
build_packages=(g++ cmake ninja-build libcli11-dev libfmt-dev libhdf5-dev libkissfft-dev libmuparser-dev libyaml-cpp-dev)
# More compilers than this at once gain little, and are unwelcome on a login node.
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(env -u OMP_NUM_THREADS nproc 2>/dev/null || echo 2)}
[[ -n ${CMAKE_BUILD_PARALLEL_LEVEL:-} ]] || ((jobs <= 8)) || jobs=8

say() { printf '%s\n' "$*" >&2; }

# Prints the comment at the top of the calling script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"; }

# install_packages NAME...: installs those that are missing. Fails where there is no apt, or no right to use it.
install_packages() {
  command -v apt-get >/dev/null || return 1
  local package missing=() as_root=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "Installing ${missing[*]}"
  ((EUID == 0)) || as_root=(sudo)
  # One unreachable package source fails the update, though the others may still serve.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=120 "${missing[@]}" >&2 && return 0
  say "Could not install them. As root: apt-get install ${missing[*]}"
  return 1
}

# need_python MODULE...: prints a Python that has the modules, after installing them if none has.
need_python() {
  "$root/scripts/find-python" "$@" && return 0
  local packages=("${@/#/python3-}")
  packages=("${packages[@]/%ensurepip/venv}")
  [[ -z ${RAPID_PYTHON:-} ]] && install_packages "${packages[@]}" && "$root/scripts/find-python" "$@" && return 0
  say "${RAPID_PYTHON:-Python 3} needs the modules $*. On Debian and Ubuntu they are ${packages[*]}."
  say "Set RAPID_PYTHON to a Python that has them."
  return 1
}

# configure [CMAKE_OPTION]...: prepares $build. It goes on without apt, for libraries that come from modules.
configure() {
  local generator=()
  install_packages "${build_packages[@]}" || true
  [[ ! -e $build/CMakeCache.txt && -z ${CMAKE_GENERATOR:-} ]] && command -v ninja >/dev/null && generator=(-G Ninja)
  cmake -S "$root" -B "$build" "${generator[@]}" "$@" >&2 && return 0
  say "rapid needs a C++20 compiler, CMake, CLI11, fmt, HDF5, KissFFT, muParser and yaml-cpp: see docs/install.md."
  say "On Debian and Ubuntu they are ${build_packages[*]}."
  say "If $build was made elsewhere or with other tools, remove it."
  return 1
}

# compile [TARGET]: brings it, or everything, up to date.
compile() { cmake --build "$build" --parallel "$jobs" --target "${1:-all}" >&2; }

# Exports RAPID_BINARY: as it is if set, else the one in $build, brought up to date. A new build is for this
# processor alone.
need_rapid() {
  if [[ -z ${RAPID_BINARY:-} ]]; then
    [[ -e $build/build.ninja || -e $build/Makefile ]] ||
      configure -DCMAKE_BUILD_TYPE=Release -DRAPID_INSTRUCTION_SETS=native || return 1
    compile rapid || return 1
    RAPID_BINARY=$build/rapid
  fi
  export RAPID_BINARY
}
