//! The editor for a double click: on Windows it has no console.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    orograph::run_editor()
}
