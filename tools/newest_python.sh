#!/usr/bin/env bash
# Prints the path of the newest Python that this machine can get. It installs only into the folder
# given, with micromamba or else uv. If neither can fetch one, it takes the newest that pyenv has.
set -uo pipefail
folder=$(realpath -m "${1:?give a folder}")
uv=$(dirname "$0")/../.tools/uv

from_conda_forge() {
    command -v micromamba >/dev/null || return
    rm -rf "$folder"
    micromamba create --quiet --yes --prefix "$folder" --channel conda-forge python >&2 || return
    echo "$folder/bin/python"
}

from_uv() {
    export UV_PYTHON_INSTALL_DIR=$folder
    "$uv" python install --no-bin --no-config >&2 || return
    "$uv" python find --managed-python --system --no-project
}

from_pyenv() {
    command -v pyenv >/dev/null || return
    echo "$(pyenv prefix "$(pyenv latest 3)")/bin/python"
}

for source in from_conda_forge from_uv from_pyenv; do
    if python=$($source) && "$python" -c 'import sys; sys.exit(sys.version_info < (3, 12))'; then
        echo "$python"
        exit
    fi
done
echo "No Python later than 3.11 could be had from micromamba, uv or pyenv." >&2
exit 1
