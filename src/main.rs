//! The `opnet` command.

#[global_allocator]
static ALLOCATOR: opnet::cli::Allocator = opnet::cli::Allocator;

fn main() -> std::process::ExitCode {
    opnet::cli::main()
}
