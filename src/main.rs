//! The `opnet` command.

fn main() -> std::process::ExitCode {
    opnet::cli::main()
}
