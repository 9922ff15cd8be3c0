//! The end-to-end and differential tests. They are one binary, since each would link Cranelift.

#![allow(clippy::unwrap_used)]

mod array_arguments;
mod backends;
mod big_ints;
mod calls;
mod classic;
mod commands;
mod conformance;
mod diagnostics;
mod dialects;
mod differential;
mod emit;
mod examples;
mod files;
mod formatter;
// The stand-ins for other compilers are scripts that need the GNU tools.
#[cfg(target_os = "linux")]
mod grade;
mod init;
mod interactive;
mod interpreter;
#[cfg(target_os = "linux")]
mod isolation;
mod limits;
mod loops;
mod lsp;
mod manual;
mod mutation;
mod native;
mod object_files;
mod optimiser;
#[cfg(unix)]
mod overwriting;
mod portable;
mod process;
mod profiles;
mod quotients;
mod recovery;
#[cfg(target_os = "linux")]
#[path = "../support/refusals.rs"]
mod refusals;
#[cfg(target_os = "linux")]
mod refused;
mod scale;
mod seeds;
#[path = "../../benches/compile_time/shapes.rs"]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
mod shapes;
mod speculation;
#[cfg(target_os = "linux")]
mod terminal;
#[cfg(target_os = "linux")]
mod test_command;
mod threads;
mod warnings;
