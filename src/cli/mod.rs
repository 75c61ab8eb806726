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
mod upgrade;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use output::{Stop, print, tell};

pub fn main() -> ExitCode {
    // Once it has seen a block this large freed, glibc keeps freed maps for reuse and stops
    // returning each to the kernel.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
    let (message, status) = match run(Arguments::parse()) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Stop::Failed(message)) => (message, 1),
        Err(Stop::Usage(message)) => (message, 2),
    };
    for line in message.lines() {
        tell(&format!("error: {line}"));
    }
    ExitCode::from(status)
}

fn run(arguments: Arguments) -> Result<(), Stop> {
    crate::field::simd::cap_from_environment().map_err(|error| Stop::Usage(error.to_string()))?;
    match arguments.command {
        Some(Command::Build(options)) => build::build(&options),
        Some(Command::Check { graph }) => build::check(&graph),
        Some(Command::Upgrade { graph, out }) => upgrade::upgrade(&graph, out.as_deref()),
        Some(Command::Jobs(options)) => jobs::jobs(&options),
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
