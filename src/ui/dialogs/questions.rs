//! What the editor asks before work could be lost, or another computer is contacted.

use eframe::egui;

use super::modal::{Answer, ask};
use crate::platform::{self, ABILITIES};
use crate::ui::recovery::Orphan;

/// What to do with work that is not saved.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Keep,
    Discard,
}

/// What to do when a file has been changed both here and by another program.
#[derive(Clone, Copy, PartialEq)]
pub enum Conflict {
    SaveAs,
    Overwrite,
    Reload,
}

pub fn guard_unsaved(ctx: &egui::Context, name: &str) -> Option<Answer<Verdict>> {
    let question = format!("{name} has changes that are not saved.");
    let choices = [
        ("Save", Verdict::Keep),
        ("Discard changes", Verdict::Discard),
    ];
    ask(ctx, "Unsaved changes", &question, &choices, Some("Cancel"))
}

pub fn settle_conflict(ctx: &egui::Context, name: &str) -> Option<Answer<Conflict>> {
    let question = format!(
        "{name} has changed on disk since you opened or saved it. Overwriting loses those changes, \
         and reloading loses yours."
    );
    let choices = [
        ("Save under another name…", Conflict::SaveAs),
        ("Overwrite", Conflict::Overwrite),
        ("Reload", Conflict::Reload),
    ];
    ask(
        ctx,
        "The file has changed",
        &question,
        &choices,
        Some("Cancel"),
    )
}

pub fn offer_recovery(ctx: &egui::Context, orphan: &Orphan) -> Option<Answer<Verdict>> {
    let name = match &orphan.work.path {
        Some(path) => platform::path_text(path),
        None => "an untitled graph".to_owned(),
    };
    let ending = match ABILITIES.has_windows {
        true => "Orograph did not close last time",
        false => "Orograph's tab was closed",
    };
    let question = format!(
        "{ending}, and kept the unsaved work on {name} ({} nodes).",
        orphan.work.document.nodes().len()
    );
    let choices = [("Recover", Verdict::Keep), ("Delete it", Verdict::Discard)];
    ask(
        ctx,
        "Unsaved work",
        &question,
        &choices,
        Some("Ask next time"),
    )
}

/// Whether a graph may read from another computer.
#[derive(Clone, Copy, PartialEq)]
pub enum Consent {
    Refused,
    ThisGraph,
    Always,
}

pub fn allow_host(ctx: &egui::Context, host: &str) -> Option<Consent> {
    let question = format!(
        "This graph reads files from another computer, {host:?}. To look for them, Windows would log in \
         there under your name. Allow it only if you know that computer."
    );
    // Enter and Escape both refuse.
    let choices = [
        ("Do not connect", Consent::Refused),
        ("Allow for now", Consent::ThisGraph),
        ("Always allow it", Consent::Always),
    ];
    Some(
        match ask(ctx, "Files on the network", &question, &choices, None)? {
            Answer::Chosen(consent) => consent,
            Answer::Cancelled => Consent::Refused,
        },
    )
}
