# Sourced by scripts/run and scripts/test. Everything it prints goes to stderr, since stdout may be
# carrying the mjai protocol. $PYTHON chooses the interpreter of a new environment.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# Makes .venv, installs this checkout with the given extras, and compiles the kernels that have
# changed. Whatever is up to date is left alone.
prepare_environment() {
    local venv=$root/.venv project sources extra stale=
    project=$(cd "$root" && pwd | cat - pyproject.toml | cksum)
    sources=$(cd "$root" && pwd | cat - setup.py ext/*/*.p[xy][dix] ext/*/*.h | cksum)
    for extra; do
        is_stamped "installed-$extra" "$project" || stale+=,$extra
    done
    if [[ -n $stale ]]; then
        install_checkout "${stale#,}" >&2 </dev/null
        for extra; do
            echo "$project" >"$venv/installed-$extra"
        done
    elif is_stamped compiled "$sources"; then
        return
    else
        (cd "$root" && "$venv/bin/python" setup.py --quiet build_ext --inplace) >&2 </dev/null
    fi
    echo "$sources" >"$venv/compiled"
}

is_stamped() {
    [[ -f $root/.venv/$1 && $(<"$root/.venv/$1") == "$2" ]]
}

install_checkout() {
    local python=${PYTHON:-python3} pip=("$root/.venv/bin/python" -m pip install --quiet)
    if [[ ! -x $root/.venv/bin/pip ]]; then
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' || {
            echo "mjai-bot needs Python 3.10 or later; set PYTHON to one"
            exit 1
        }
        "$python" -m venv "$root/.venv"
    fi
    echo "Installing into .venv. The first time, compiling the kernels takes a minute or two."
    # An isolated build installs Cython afresh, which would make every kernel look out of date.
    grep '^requires = ' "$root/pyproject.toml" | grep -o '"[^"]*"' | xargs "${pip[@]}"
    "${pip[@]}" --no-build-isolation --editable "$root[$1]"
}
