//! The `opnet` command.

// The extension module has set the same one.
#[cfg(not(feature = "python"))]
#[global_allocator]
static ALLOCATOR: opnet::cli::Allocator = opnet::cli::Allocator;

fn main() -> std::process::ExitCode {
    opnet::cli::main()
}
