# Sourced by scripts/run and scripts/test. Everything it prints goes to stderr, since stdout may be
# carrying the mjai protocol. $PYTHON chooses the interpreter of a new environment.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# Makes .venv and installs this checkout with the given extras, unless that is up to date.
prepare_environment() {
    local venv=$root/.venv python=${PYTHON:-python3} sources
    local stamp=$venv/installed-$1
    sources=$(cd "$root" && pwd | cat - pyproject.toml setup.py ext/*/*.p[xy][dix] ext/*/*.h | cksum)
    if [[ -f $stamp && $(<"$stamp") == "$sources" ]]; then
        return
    fi
    if [[ ! -x $venv/bin/pip ]]; then
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' || {
            echo "mjai-bot needs Python 3.10 or later; set PYTHON to one" >&2
            exit 1
        }
        "$python" -m venv "$venv" >&2
    fi
    echo "Installing into .venv and compiling the kernels. This takes a few minutes once." >&2
    "$venv/bin/python" -m pip install --quiet --editable "$root[$1]" >&2 </dev/null
    echo "$sources" >"$stamp"
}
