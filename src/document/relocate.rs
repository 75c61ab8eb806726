//! Keeping import paths right when a graph moves to another folder.

use std::path::Path;

use super::{Document, RowEdit};
use crate::io::path;
use crate::node::{ParamSpec, Record, Setting};

impl Document {
    /// This document as it must read from another folder.
    pub fn moved_to(&self, folder: &Path) -> Self {
        let mut moved = Self {
            folder: folder.to_owned(),
            ..self.clone()
        };
        if folder == self.folder {
            return moved;
        }

        moved
            .allowed_hosts
            .add_host_of(&path::absolute(&self.folder));
        let relocate = |document: &mut Self| {
            document.relocate_files(&self.folder);
            Ok(())
        };
        moved
            .everywhere(relocate)
            .expect("relocating refuses nothing");
        for snapshot in &mut moved.snapshots {
            // One that cannot be read stays as it is.
            if let Ok(state) = self.state_at(snapshot) {
                snapshot.graph = state.moved_to(folder).to_text().into();
            }
        }
        moved
    }

    /// Rewrites the paths of the nodes here, which were relative to `from`.
    fn relocate_files(&mut self, from: &Path) {
        let before = self.clone();
        let relocated = |param: &ParamSpec, values: &Record| {
            let file = param
                .value_in(values)
                .text()
                .filter(|file| !file.is_empty())?;
            // Tidying a path may look at the folders on it.
            if before.allowed_hosts.needed_for(file, from).is_some() {
                return None;
            }
            let relative = path::relative_to(&before.folder, &path::resolve(from, file));
            param
                .names_files()
                .then(|| Setting::from(relative.as_str()))
        };

        // A path that has grown too long is refused, and stays as it was.
        for (name, entry) in before.nodes() {
            let Some(resolved) = entry.resolved() else {
                continue;
            };
            for param in resolved
                .spec
                .params
                .iter()
                .filter(|param| param.names_files())
            {
                if let Some(value) = relocated(param, &resolved.values) {
                    self.set(name, param.key, &value).ok();
                }

                let Some(rows) = param.value_in(&resolved.values).rows() else {
                    continue;
                };
                for (row, written) in rows.iter().enumerate() {
                    for field in param.fields() {
                        if let Some(value) = relocated(field, &written.valid) {
                            let edit = RowEdit::SetField {
                                row,
                                field: field.key,
                                value,
                            };
                            self.edit_rows(name, param.key, &edit).ok();
                        }
                    }
                }
            }
        }
    }
}
