//! Moving nodes to their newest versions.

use super::Session;
use crate::document::Document;

impl Session {
    /// Moves those of some nodes that are old to their newest versions, as one edit.
    pub fn upgrade(&mut self, names: &[String]) {
        let mut old = self.document().upgradable();
        old.retain(|name| names.contains(name));
        let notes = self.edit(|document| {
            let mut notes = Vec::new();
            for name in &old {
                notes.extend(document.upgrade(name)?.iter().map(ToString::to_string));
            }
            Ok(notes)
        });

        let what = match &old[..] {
            [name] => name.clone(),
            _ => format!("{} nodes", old.len()),
        };
        self.tell_of_upgrade(&what, notes);
    }

    pub fn upgrade_all(&mut self) {
        if let Some((lines, notes)) = self.edit(Document::upgrade_all) {
            let what = if lines.len() == 1 {
                "1 node".to_owned()
            } else {
                format!("{} nodes", lines.len())
            };
            self.tell_of_upgrade(&what, Some(notes.iter().map(ToString::to_string).collect()));
        }
    }

    fn tell_of_upgrade(&mut self, what: &str, notes: Option<Vec<String>>) {
        match notes {
            Some(notes) if notes.is_empty() => self.tell(&format!("Upgraded {what}.")),
            Some(notes) => self.warn(format!("Upgraded {what}, but {}.", notes.join("; "))),
            None => {}
        }
    }
}
