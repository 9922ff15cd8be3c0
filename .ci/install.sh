# shellcheck shell=bash
# What the scripts in this folder use to install their tools. They source it from the project's root.

# Installs those Debian packages that are missing.
install_packages() {
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg -s "$package" 2>/dev/null | grep '^Status:.* installed' >/dev/null || missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] && return
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Makes `cargo --target` work for each target named. Where rustup cannot, conda-forge's build of the
# same Rust goes first on the PATH, with a standard library compiled from its source.
install_targets() {
    rustup target add "$@" && return
    local version prefix=$PWD/target/conda-rust target
    version=$(rustc --version | cut -d' ' -f2)
    [ -x "$prefix/bin/rustc" ] || micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge --no-deps \
        "rust=$version" "rust-src=$version" "rust-std-$(rustc --print host-tuple)=$version"
    export PATH=$prefix/bin:$PATH
    for target in "$@"; do
        [ -d "$prefix/lib/rustlib/$target/lib" ] || build_standard_library "$prefix/lib/rustlib" "$target"
    done
}

build_standard_library() (
    local rustlib=$1 target=$2 crates=std,panic_unwind,test object
    [[ $target == wasm* ]] && crates=std,panic_abort
    cd "$(mktemp -d)" && cargo init --quiet --lib --vcs none --name seed || exit
    export RUSTC_BOOTSTRAP=1
    RUSTFLAGS=-Zforce-unstable-if-unmarked cargo build --quiet --release --target-dir out -Zbuild-std=$crates --target "$target"
    mkdir lib
    cp "out/$target"/release/deps/*.{rlib,rmeta} lib
    rm lib/libseed*
    if [[ $target == *-windows-gnu ]]; then
        for object in rsbegin rsend; do
            rustc --target "$target" --emit=obj -o "lib/$object.o" "$rustlib/src/rust/library/rtstartup/$object.rs"
        done
    fi
    mkdir -p "$rustlib/$target"
    mv lib "$rustlib/$target"
    rm -r "$PWD"
)
