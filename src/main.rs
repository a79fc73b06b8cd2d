//! The `petfsg` program.

fn main() -> std::process::ExitCode {
    petfsg::run_command_line()
}
