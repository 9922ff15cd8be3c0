//! Stands in for the original Lambdish machine.

fn main() -> std::process::ExitCode {
    lamb::cli::rlamb()
}
