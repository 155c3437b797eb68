#!/usr/bin/env bash
# Run pytest on emulated aarch64, in the current folder, with these arguments. Needs Debian.
# The emulator, Python and the wheels are unpacked into $AARCH64 on first use, and the system is left as it is.
set -euo pipefail
scratch=$(realpath -m "${AARCH64:-.aarch64}")

# With its own lists and an empty status, apt fetches every dependency and knows nothing of what is installed.
unpack() {
    local architecture=$1 apt=$scratch/apt-$1
    shift
    mkdir -p "$apt/lists/partial" "$apt/archives/partial"
    touch "$apt/status"
    cat >"$apt/conf" <<END
Dir::State "$apt"; Dir::State::status "$apt/status"; Dir::Cache "$apt"; Dir::Log "$apt";
#clear APT::Architectures;
#clear APT::Update;
APT::Architecture "$architecture"; APT::Architectures { "$architecture"; };
END
    apt-get -qq -c "$apt/conf" update
    apt-get -qq -c "$apt/conf" install --download-only --no-install-recommends "$@"
    for package in "$apt"/archives/*.deb; do dpkg -x "$package" "$scratch/$architecture"; done
    rm -r "$apt"
}

if [ ! -x "$scratch/python" ]; then
    host=$(dpkg --print-architecture)
    unpack "$host" qemu-user-static
    unpack arm64 python3 libstdc++6 libgomp1
    # Debian 13 keeps the loader in /usr/lib alone.
    [ -e "$scratch/arm64/lib" ] || ln -s usr/lib "$scratch/arm64/lib"
    version=$(readlink "$scratch/arm64/usr/bin/python3")
    "${PYTHON:-python3}" -m pip install -q --no-warn-conflicts --upgrade --target "$scratch/wheels" --only-binary :all: \
        --python-version "${version#python}" --platform manylinux2014_aarch64 --platform manylinux_2_28_aarch64 \
        numba "dask[array,dataframe]" hypothesis matplotlib pytest python-flint scipy xarray
    # It is its own sys.executable, so the processes that tests start are emulated too.
    cat >"$scratch/python" <<END
#!/bin/sh
here=\$(dirname "\$0")
export PYTHONHOME="\$here/arm64/usr" PYTHONPATH="\${PYTHONPATH:+\$PYTHONPATH:}\$here/wheels" PYTHONNOUSERSITE=1
exec "\$here/$host/usr/bin/qemu-aarch64-static" -cpu neoverse-n1 -L "\$here/arm64" -0 "\$0" "\$PYTHONHOME/bin/python3" "\$@"
END
    chmod +x "$scratch/python"
fi

"$scratch/python" -c 'import numba, numpy, platform as p
print(p.machine(), "Python", p.python_version(), "Numba", numba.__version__, "NumPy", numpy.__version__)'
exec "$scratch/python" -m pytest -q "$@"
