//! The `fencepost` command.

fn main() -> std::process::ExitCode {
    fencepost::command_line()
}
