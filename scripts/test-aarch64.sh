#!/bin/bash
# Runs the libraries' tests on emulated aarch64, where blocks use NEON. It is for Debian on x86-64,
# and needs root to install the emulator and the linker. Emulation says nothing about speed.
set -euo pipefail
cd "$(dirname "$0")/.."

target=aarch64-unknown-linux-gnu
root=$PWD/target/aarch64-rust
if ! command -v qemu-aarch64-static >/dev/null || ! command -v aarch64-linux-gnu-gcc >/dev/null; then
    apt-get update
    apt-get install --yes qemu-user-static gcc-aarch64-linux-gnu libc6-dev-arm64-cross
fi

# Debian's compiler conflicts with rustup's, so it is unpacked and not installed.
if [ ! -x "$root/usr/bin/rustc" ]; then
    mkdir -p "$root/debs" "$root/lists/partial"
    apt=(apt-get -o Dir::State::Lists="$root/lists" -o Dir::Cache="$root" -o APT::Sandbox::User=root
        -o APT::Architectures::=amd64 -o APT::Architectures::=arm64)
    "${apt[@]}" update
    (
        cd "$root/debs"
        "${apt[@]}" download rustc-web libstd-rust-web-dev:amd64 libstd-rust-web-dev:arm64
        dpkg-deb --field libstd-rust-web-dev_*amd64.deb Depends | grep -o 'libstd-rust[^ ,]*' | xargs "${apt[@]}" download
        dpkg-deb --field libstd-rust-web-[0-9]*.deb Depends | { grep -o 'libllvm[^ ,]*' || true; } | xargs -r "${apt[@]}" download
        for package in ./*.deb; do dpkg-deb -x "$package" "$root"; done
    )
fi

export LD_LIBRARY_PATH=$root/usr/lib/x86_64-linux-gnu:$root/usr/lib
export RUSTC=$root/usr/bin/rustc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64-static -L /usr/aarch64-linux-gnu"
cargo test --target $target --target-dir target/aarch64 --lib --tests -p fpfi-core -p fpfi-rank -p fpfi-convert "$@"
