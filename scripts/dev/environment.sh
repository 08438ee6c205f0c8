# Sourced by scripts/run and scripts/test. Everything it prints goes to stderr, since stdout may be
# carrying the mjai protocol. $PYTHON chooses the interpreter of a new environment.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# Makes .venv and installs this checkout with the given extras, unless that is up to date.
# setup.py compiles only the kernels that have changed.
prepare_environment() {
    local venv=$root/.venv python=${PYTHON:-python3} sources extra stale=
    sources=$(cd "$root" && pwd | cat - pyproject.toml setup.py ext/*/*.p[xy][dix] ext/*/*.h | cksum)
    for extra; do
        [[ -f $venv/installed-$extra && $(<"$venv/installed-$extra") == "$sources" ]] ||
            stale+=,$extra
    done
    if [[ -z $stale ]]; then
        return
    fi
    if [[ ! -x $venv/bin/pip ]]; then
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' || {
            echo "mjai-bot needs Python 3.10 or later; set PYTHON to one" >&2
            exit 1
        }
        "$python" -m venv "$venv" >&2
    fi
    echo "Installing into .venv. The first time, compiling the kernels takes a minute or two." >&2
    "$venv/bin/python" -m pip install --quiet --editable "$root[${stale#,}]" >&2 </dev/null
    for extra; do
        echo "$sources" >"$venv/installed-$extra"
    done
}
