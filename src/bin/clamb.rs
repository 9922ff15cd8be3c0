//! Stands in for the original Lambdish compiler.

fn main() -> std::process::ExitCode {
    lamb::cli::clamb()
}
