//! Windows over the editor.

pub mod build;
pub mod file;
pub mod gallery;
pub mod seeds;
pub mod shortcuts;

use eframe::egui;

use super::recovery::Orphan;
use super::theme;

pub enum Answer<T> {
    Chosen(T),
    Cancelled,
}

/// What to do with work that is not saved.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Keep,
    Discard,
    NotNow,
}

/// A modal window under a heading. Escape, or a click outside it, cancels.
fn modal<T>(
    ctx: &egui::Context,
    heading: &str,
    content: impl FnOnce(&mut egui::Ui) -> Option<Answer<T>>,
) -> Option<Answer<T>> {
    let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(16);
    let shown = egui::Modal::new(egui::Id::new(heading)).frame(frame).show(ctx, |ui| {
        ui.heading(heading);
        ui.add_space(4.0);
        content(ui)
    });
    let closed = shown.should_close();
    shown.inner.or(closed.then_some(Answer::Cancelled))
}

fn ask(ctx: &egui::Context, heading: &str, question: &str, [keep, discard, not_now]: [&str; 3]) -> Option<Verdict> {
    let answer = modal(ctx, heading, |ui| {
        ui.set_width(380.0);
        ui.label(question);
        ui.add_space(8.0);
        let buttons = [
            (theme::main_button(keep), Verdict::Keep),
            (egui::Button::new(discard), Verdict::Discard),
            (egui::Button::new(not_now), Verdict::NotNow),
        ];
        ui.horizontal(|ui| {
            buttons
                .into_iter()
                .filter_map(|(button, verdict)| ui.add(button).clicked().then_some(Answer::Chosen(verdict)))
                .last()
        })
        .inner
        .or(ui
            .input(|input| input.key_pressed(egui::Key::Enter))
            .then_some(Answer::Chosen(Verdict::Keep))
            // The Enter that raised the question is no answer to it.
            .filter(|_| ui.memory(|memory| memory.areas().visible_last_frame(&ui.layer_id()))))
    });
    answer.map(|answer| if let Answer::Chosen(verdict) = answer { verdict } else { Verdict::NotNow })
}

pub fn guard_unsaved(ctx: &egui::Context, name: &str) -> Option<Verdict> {
    ask(
        ctx,
        "Unsaved changes",
        &format!("{name} has changes that are not saved."),
        ["Save", "Discard changes", "Cancel"],
    )
}

pub fn offer_recovery(ctx: &egui::Context, orphan: &Orphan) -> Option<Verdict> {
    let name = orphan.path.as_ref().map_or("an untitled graph".to_owned(), |path| path.display().to_string());
    let question = format!(
        "Orograph did not close last time, and kept the unsaved work on {name} ({} nodes).",
        orphan.document.nodes().len()
    );
    ask(ctx, "Unsaved work", &question, ["Recover", "Delete it", "Ask next time"])
}
