//! A button for each fault in a node's settings, which removes that and nothing else.

use eframe::egui;

use crate::document::{Resolved, RowEdit, Vertex};
use crate::node::{ParamSpec, SettingFault, ValueError};
use crate::ui::session::Session;

pub fn show(ui: &mut egui::Ui, session: &mut Session, vertex: &Vertex, resolved: &Resolved) {
    let name = &*vertex.name;
    for fault in resolved
        .faults
        .iter()
        .filter(|fault| vertex.entry.values().contains_key(fault.key()))
    {
        let key = fault.key();
        let param = ParamSpec::find(resolved.spec.params, key).ok();
        let usable = param.and_then(|param| resolved.values.get(param.key));

        match (fault, usable) {
            (
                SettingFault::Bad {
                    cause: ValueError::Row { index, .. },
                    ..
                },
                _,
            ) => {
                if ui
                    .button(format!("Remove entry {} of \"{key}\"", index + 1))
                    .clicked()
                {
                    session
                        .edit(|document| document.edit_rows(name, key, &RowEdit::Remove(*index)));
                }
            }
            (
                SettingFault::Bad {
                    cause: ValueError::Point { .. } | ValueError::Unordered,
                    ..
                },
                Some(points),
            ) => {
                if ui
                    .button(format!("Keep what is valid of \"{key}\""))
                    .clicked()
                {
                    session.edit(|document| document.set(name, key, points));
                }
            }
            // Too many rows, of which the user must choose which to remove.
            (
                SettingFault::Bad {
                    cause: ValueError::WrongCount { most, found, .. },
                    ..
                },
                _,
            ) if found > most => {}
            _ => {
                if ui.button(format!("Clear \"{key}\"")).clicked() {
                    session.edit(|document| document.unset(name, key));
                }
            }
        }
    }
}
