fn main() -> std::process::ExitCode {
    lamb::cli::lamb()
}
