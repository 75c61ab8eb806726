fn main() -> std::process::ExitCode {
    orograph::run_command_line()
}
