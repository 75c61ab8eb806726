//! The list of shortcuts.

use eframe::egui;

use crate::ui::commands::COMMANDS;

const GESTURES: [(&str, &str); 21] = [
    ("Add a node", "Double-click the canvas, or Tab"),
    ("Add a node that fits", "Drop a wire on nothing"),
    ("Insert a node", "Drop it on a wire"),
    ("Remove a wire", "Drag it off its input"),
    ("Add a dot to a wire", "Double-click the wire"),
    ("Unfold a node's ports", "Point at its foot"),
    ("Open a group", "Double-click it"),
    ("Select several", "Drag a box, or Shift+click"),
    ("Pan the canvas", "Right or middle drag, or hold Space"),
    ("Zoom", "Wheel"),
    ("3D: orbit or look", "Drag (right drag while drawing)"),
    ("3D: pan", "Right or middle drag"),
    ("3D: orbit a point", "Double-click it"),
    ("3D: fly or walk", "W A S D, with Q and E, and Shift"),
    ("3D: move the sun", "Ctrl+drag"),
    ("2D: pan", "Drag (right drag while drawing)"),
    ("2D: height profile", "Shift+drag"),
    ("Line: add a point", "Click the land, or the line to insert"),
    ("Line: remove a point", "Right-click it"),
    ("Line: close it", "Click its first point"),
    ("Move a point or a handle", "Drag it, in either view"),
];

pub fn show(ctx: &egui::Context, is_open: &mut bool) {
    *is_open &= !ctx.input(|input| input.key_pressed(egui::Key::Escape));
    let window = egui::Window::new("Keyboard and mouse")
        .open(is_open)
        .collapsible(false)
        .resizable(false);
    window
        .pivot(egui::Align2::CENTER_CENTER)
        .default_pos(ctx.content_rect().center())
        .show(ctx, |ui| {
            let keys: Vec<(&str, String)> = COMMANDS
                .iter()
                .filter(|(command, ..)| command.keys().is_some())
                .map(|(command, label, _)| {
                    (label.trim_end_matches('…'), command.shortcut_text(ctx))
                })
                .collect();
            let command_key = if ctx.os().is_mac() { "Cmd" } else { "Ctrl" };
            let gestures: Vec<(&str, String)> = GESTURES
                .iter()
                .map(|(what, how)| (*what, how.replace("Ctrl", command_key)))
                .collect();
            ui.horizontal_top(|ui| {
                for (column, rows) in keys
                    .chunks(keys.len().div_ceil(2))
                    .chain([&gestures[..]])
                    .enumerate()
                {
                    egui::Grid::new(("shortcuts", column)).show(ui, |ui| {
                        for (what, how) in rows {
                            ui.label(*what);
                            ui.weak(how);
                            ui.end_row();
                        }
                    });
                    ui.add_space(14.0);
                }
            });
        });
}
