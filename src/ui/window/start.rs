//! Starting the editor, and giving it a new window whenever its graphics fail or are changed.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eframe::UserEvent;
use winit::event_loop::EventLoop;

use super::fallback::Fallback;
use super::guard::{Ending, Host};
use super::{accelerated, software};
use crate::document::OpenError;
use crate::render::adapters::{self, Candidate};
use crate::ui::journal::Journal;
use crate::ui::preferences::Preferences;
use crate::ui::trial::Trial;
use crate::ui::{Session, theme};

const WITHOUT_A_WINDOW: &str = "`orograph build` writes a graph's maps with no screen or GPU";

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(
        "the editor needs a display, and there is none (neither DISPLAY nor WAYLAND_DISPLAY is \
         set); {WITHOUT_A_WINDOW}"
    )]
    NoDisplay,
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error("the editor cannot open a window on this display ({0}); {WITHOUT_A_WINDOW}")]
    NoWindow(String),
    #[error(
        "the editor has crashed, and will offer any unsaved work when it next starts. To report \
         this, send the log {}",
        .0.display()
    )]
    Crashed(PathBuf),
}

fn has_display() -> bool {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .into_iter()
            .any(is_set)
}

/// Where preferences, recovery copies and logs go.
fn home() -> PathBuf {
    match directories::ProjectDirs::from("", "", "Orograph") {
        Some(folders) => folders.data_local_dir().to_owned(),
        None => std::env::temp_dir().join("orograph"),
    }
}

/// A double click starts a program in its own folder, where saved graphs would go with it at its next
/// update.
pub fn leave_program_folder() {
    let program = std::env::current_exe().unwrap_or_default();
    let is_there = std::env::current_dir().is_ok_and(|folder| program.parent() == Some(&folder));
    if let Some(user) = directories::UserDirs::new().filter(|_| is_there) {
        std::env::set_current_dir(user.document_dir().unwrap_or(user.home_dir())).ok();
    }
}

/// For a user who has no console to read it in.
pub fn show_failure(message: &str) {
    rfd::MessageDialog::new()
        .set_level(rfd::MessageLevel::Error)
        .set_title("Orograph")
        .set_description(theme::sentence(message))
        .show();
}

/// Opens the window, and returns when it closes.
pub fn run(graph: Option<&Path>) -> Result<(), StartError> {
    if !has_display() {
        return Err(StartError::NoDisplay);
    }
    let home = home();
    let journal = Journal::start(&home);

    match std::panic::catch_unwind(|| edit(graph, &home)) {
        Ok(result) => {
            journal.close();
            result
        }
        Err(_) => Err(StartError::Crashed(journal.path)),
    }
}

fn edit(graph: Option<&Path>, home: &Path) -> Result<(), StartError> {
    let preferences = Preferences::load(home);
    if let Some(threads) = preferences.threads {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build_global();
        pool.inspect_err(|cause| log::warn!("cannot start {threads} threads: {cause}"))
            .ok();
    }
    let mut host = Host::new(home, Session::starting_with(graph)?, preferences);
    let mut event_loop = event_loop()?;
    let mut fallback = Fallback::new(home);

    // The adapter that was last lost, and why.
    let mut lost: Option<(String, String)> = None;

    loop {
        let candidates = candidates_with(
            &event_loop,
            home,
            &fallback,
            lost.as_ref().map(|(name, _)| name),
        );
        let names: Vec<String> = candidates
            .iter()
            .map(|candidate| candidate.name.clone())
            .collect();
        host.adapters = fallback.choose(names, &host.preferences().adapter);
        log::info!("{:?}", host.adapters);

        let in_use = host.adapters.in_use.clone();
        host.news = lost.take().map(|(_, cause)| {
            let adapter = in_use.as_deref().unwrap_or("no adapter");
            format!(
                "{}. No edit is lost, and the window now draws with {adapter}.",
                theme::sentence(&cause)
            )
        });
        let candidate = candidates
            .into_iter()
            .find(|candidate| Some(&candidate.name) == in_use.as_ref());
        let began = Instant::now();
        let ending = match &candidate {
            Some(candidate) => accelerated::run(
                &mut event_loop,
                &mut host,
                candidate,
                fallback.is_recovering(),
            ),
            None => software::run(&mut event_loop, &mut host),
        };
        log::info!("the window has ended: {ending:?}");

        match (ending, in_use) {
            (Ending::Closed, _) => return Ok(()),
            (Ending::Crashed, _) => std::panic::resume_unwind(Box::new(())),
            (Ending::Reopening(names), _) => fallback.forgive(&names),
            // One that is coming back from a loss may not yet be ready.
            (Ending::Failed(_), Some(name)) if !fallback.is_recovering() => {
                fallback.note_failure(&name)
            }
            (Ending::Lost(cause) | Ending::Failed(cause), Some(name)) => {
                fallback.note_loss(&name, began.elapsed());
                lost = Some((name, cause));
            }
            (Ending::Lost(cause) | Ending::Failed(cause), None) => {
                return Err(StartError::NoWindow(cause));
            }
        }
    }
}

fn event_loop() -> Result<EventLoop<UserEvent>, StartError> {
    let build = || {
        let mut builder = EventLoop::with_user_event();
        // Its Quit would end the program with no question about unsaved work.
        #[cfg(target_os = "macos")]
        winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
        builder.build().map_err(|cause| cause.to_string())
    };
    // The windowing libraries panic when one that they load is missing.
    std::panic::catch_unwind(build)
        .unwrap_or_else(|panic| Err(super::guard::panic_text(&*panic)))
        .map_err(StartError::NoWindow)
}

/// While a driver is reset or updated its adapter is away, so one that was `lost` is waited for.
fn candidates_with(
    event_loop: &EventLoop<UserEvent>,
    home: &Path,
    fallback: &Fallback,
    lost: Option<&String>,
) -> Vec<Candidate> {
    const MOST_LOOKS: usize = 5;
    const LOOK_EVERY: Duration = Duration::from_secs(1);

    for _ in (0..MOST_LOOKS).filter(|_| lost.is_some()) {
        std::thread::sleep(LOOK_EVERY);
        let candidates = candidates(event_loop, home, fallback);
        if candidates
            .iter()
            .any(|candidate| Some(&candidate.name) == lost)
        {
            return candidates;
        }
    }
    candidates(event_loop, home, fallback)
}

fn candidates(
    event_loop: &EventLoop<UserEvent>,
    home: &Path,
    fallback: &Fallback,
) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for backend in adapters::backends() {
        let name = adapters::backend_name(backend);
        if fallback.has_failed(name) {
            continue;
        }
        let display = Box::new(event_loop.owned_display_handle());
        let descriptor = wgpu::InstanceDescriptor::new_with_display_handle_from_env(display);
        let trial = Trial::new(home, name);
        trial.begin();
        candidates.extend(adapters::candidates_of(backend, descriptor));
        trial.end();
    }
    adapters::sort_best_first(&mut candidates);
    candidates
}
