//! A window that waits for an answer.

use eframe::egui;

use crate::ui::theme;

pub enum Answer<T> {
    Chosen(T),
    Cancelled,
}

/// A modal window under a heading. Escape, or a click outside it, cancels.
pub fn modal<T>(
    ctx: &egui::Context,
    heading: &str,
    content: impl FnOnce(&mut egui::Ui) -> Option<Answer<T>>,
) -> Option<Answer<T>> {
    let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(16);
    let shown = egui::Modal::new(egui::Id::new(heading))
        .frame(frame)
        .show(ctx, |ui| {
            ui.heading(heading);
            ui.add_space(4.0);
            content(ui)
        });
    let closed = shown.should_close();
    shown.inner.or(closed.then_some(Answer::Cancelled))
}

/// A question with a button for each choice, and then any labelled `cancel`. Enter takes the first,
/// which must therefore lose nothing.
pub fn ask<T: Copy>(
    ctx: &egui::Context,
    heading: &str,
    question: &str,
    choices: &[(&str, T)],
    cancel: Option<&str>,
) -> Option<Answer<T>> {
    modal(ctx, heading, |ui| {
        ui.set_width(420.0);
        ui.label(question);
        ui.add_space(8.0);

        let mut answer = None;
        ui.horizontal(|ui| {
            for (index, &(label, choice)) in choices.iter().enumerate() {
                let button = if index == 0 {
                    theme::main_button(label)
                } else {
                    egui::Button::new(label)
                };
                if ui.add(button).clicked() {
                    answer = Some(Answer::Chosen(choice));
                }
            }
            if cancel.is_some_and(|cancel| ui.button(cancel).clicked()) {
                answer = Some(Answer::Cancelled);
            }
        });

        // The Enter that raised the question is no answer to it.
        let was_shown = ui.memory(|memory| memory.areas().visible_last_frame(&ui.layer_id()));
        let entered = was_shown && ui.input(|input| input.key_pressed(egui::Key::Enter));
        answer.or(entered.then_some(Answer::Chosen(choices[0].1)))
    })
}
