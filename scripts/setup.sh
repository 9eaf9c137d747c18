# shellcheck shell=bash
# What the scripts share: the Debian packages that each job needs, and CMake's set-up.

# shellcheck disable=SC2034  # used by the scripts that source this file
{
  build_packages=(g++ cmake ninja-build pkg-config libsystemc-dev libboost-dev
    libboost-program-options-dev libexif-dev libfmt-dev libjpeg-dev libkissfft-dev libpng-dev
    libsndfile1-dev libtomlplusplus-dev nlohmann-json3-dev zlib1g-dev)
  build_packages+=(verilator) # for the sources of GTKWave's FST library
  test_packages=(bash-completion catch2 edid-decode mandoc ngspice python3-junitparser sigrok-cli)
  test_packages+=(fonts-dejavu-core fonts-liberation librsvg2-bin libxml2-utils netpbm time)
  # Only "scripts/test --all" runs the tests that need these.
  hdl_packages=(ghdl iverilog make verilator)
  python_packages=(libpython3-dev python3-venv)
  slow_test_packages=(clang doxygen dpkg-dev file git gtkwave hacktv "${hdl_packages[@]}")
  slow_test_packages+=("${python_packages[@]}")
  slow_test_packages+=(iproute2 libnss-wrapper munge slurm-client slurmctld slurmd)
  command -v npm >/dev/null || slow_test_packages+=(npm)
  fuzz_packages=(clang gtkwave libclang-rt-dev netpbm)
  lint_packages=(clang-format clang-tidy libclang-rt-dev shellcheck "${python_packages[@]}")
}

need_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "No apt here. Make sure that you have your system's equivalents of: $*" >&2
    return
  fi
  local missing=() package
  for package in "$@"; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# need_python REQUIREMENT...: installs with pip in build/venv, and puts that on the PATH.
need_python() {
  [[ -x build/venv/bin/pip ]] || python3 -m venv build/venv
  build/venv/bin/pip install --quiet --disable-pip-version-check "$@"
  export PATH=$PWD/build/venv/bin:$PATH
}

# configure FOLDER [CMAKE OPTION]...
configure() {
  local folder=$1 generator=()
  shift
  # A folder that plain cmake has set up keeps its generator.
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    generator=(-G Ninja)
  fi
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
}

cores() {
  nproc 2>/dev/null || getconf _NPROCESSORS_ONLN
}
