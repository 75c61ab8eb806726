//! The bar above the canvas: the way into the group that is open, and the canvas's own buttons.

use eframe::egui::{self, Align, Layout, RichText};

use crate::ui::commands::Command;
use crate::ui::session::Session;
use crate::ui::theme;

/// `active` is the command that has moved the canvas from its usual place.
pub fn show(
    ui: &mut egui::Ui,
    session: &mut Session,
    active: Option<Command>,
    asked: &mut Vec<Command>,
) {
    ui.painter().rect_filled(ui.max_rect(), 0.0, theme::PANEL);
    ui.horizontal_centered(|ui| {
        ui.add_space(4.0);
        let inside = session.inside().to_vec();
        for (depth, name) in ["Graph"]
            .into_iter()
            .chain(inside.iter().map(String::as_str))
            .enumerate()
        {
            if depth > 0 {
                ui.weak("›");
            }
            let color = if depth == inside.len() {
                theme::ACCENT
            } else {
                theme::TEXT
            };
            let crumb =
                egui::Button::new(RichText::new(name).color(color)).frame_when_inactive(false);
            if ui.add(crumb).clicked() {
                session.leave_to(depth);
            }
        }
        if let Some(group) = session.document().entered_group() {
            let count = session.graph().count_copies(group);
            if count > 1 {
                ui.weak(format!("Edits change all {count} uses of {group}."));
            }
        }

        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add_space(4.0);
            let buttons = [
                ("Window", Command::GraphWindow),
                ("Expand", Command::GraphOnly),
                ("Arrange", Command::Arrange),
                ("Fit", Command::FitGraph),
                ("Find", Command::Find),
            ];
            for (label, command) in buttons
                .into_iter()
                .filter(|(_, command)| command.is_possible())
            {
                let tip = format!("{}  {}", command.label(), command.shortcut_text(ui.ctx()));
                if ui
                    .add(egui::Button::selectable(active == Some(command), label))
                    .on_hover_text(tip)
                    .clicked()
                {
                    asked.push(command);
                }
            }
        });
    });
}
