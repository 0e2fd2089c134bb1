//! The `mepde` program.

fn main() -> std::process::ExitCode {
    scheme_cli::main(std::env::args_os()).into()
}
