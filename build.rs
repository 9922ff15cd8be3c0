//! Gives the main thread on Windows the stack that it has elsewhere, where the default is 1 MiB. Also
//! tells Cargo of the folders that the playground embeds.

use std::env;

const STACK_BYTES: usize = 8 << 20;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if cfg!(feature = "playground") {
        println!("cargo::rerun-if-changed=docs");
        println!("cargo::rerun-if-changed=examples");
    }
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("OS") == "windows" {
        let flag = if target("ENV") == "msvc" { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg={flag}{STACK_BYTES}");
    }
}
