//! The command line. Results go to standard output, and progress and errors to standard error.

mod arguments;
mod build;
mod files;
mod jobs;
mod nodes;
mod output;
mod progress;
#[cfg(feature = "gui")]
mod render;
mod shell;
mod upgrade;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use output::{Stop, print};

/// Once it has seen a block this large freed, glibc keeps freed maps for reuse and stops returning
/// each to the kernel.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

/// The editor alone, for a user with no console. It takes the file that was opened with it.
#[cfg(feature = "gui")]
pub fn editor_main() -> ExitCode {
    keep_freed_memory();
    let editor = Arguments {
        graph: std::env::args_os().nth(1).map(Into::into),
        command: None,
    };
    if editor.graph.is_none() {
        crate::ui::leave_program_folder();
    }
    match run(editor) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Stop::Failed(message) | Stop::Usage(message)) => {
            let status = Stop::Failed(message.clone()).report();
            crate::ui::show_failure(&message);
            status.into()
        }
    }
}

pub fn main() -> ExitCode {
    keep_freed_memory();
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(stop) => stop.report().into(),
    }
}

fn run(arguments: Arguments) -> Result<(), Stop> {
    crate::field::simd::cap_from_environment().map_err(|error| Stop::Usage(error.to_string()))?;
    match arguments.command {
        Some(Command::Build(options)) if options.watch => watch::watch(&options),
        Some(Command::Build(options)) => build::build(&options),
        Some(Command::Check { graph, hosts }) => build::check(&graph, &hosts),
        Some(Command::Upgrade { graph, out }) => upgrade::upgrade(&graph, out.as_deref()),
        Some(Command::Jobs { build, shell }) => {
            jobs::jobs(&build, shell.unwrap_or(shell::Shell::USUAL))
        }
        Some(Command::Nodes { json }) => nodes::list(json),
        Some(Command::Info {
            file,
            json,
            reading,
        }) => files::info(&file, json, &reading),
        Some(Command::Convert {
            input,
            output,
            reading,
        }) => files::convert(&input, &output, &reading),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "orograph", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
        Some(Command::DesktopEntry) => {
            print(include_str!("../../assets/orograph.desktop").trim_end())
        }
        #[cfg(feature = "gui")]
        Some(Command::Render(options)) => render::render(&options),
        #[cfg(feature = "gui")]
        None => Ok(crate::ui::run(arguments.graph.as_deref())?),
        #[cfg(not(feature = "gui"))]
        Some(Command::Render(_)) | None => {
            let message = "this orograph was built without its \"gui\" feature, so it cannot draw; \
                           `orograph build` writes maps";
            Err(Stop::Failed(message.to_owned()))
        }
    }
}
