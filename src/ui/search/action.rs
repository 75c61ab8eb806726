//! What choosing an offer does to a document.

use serde::{Deserialize, Serialize};

use crate::document::library::LibraryGroup;
use crate::document::{Document, EditError, Joint, Part};

#[derive(Clone, Serialize, Deserialize)]
pub enum Action {
    /// Of this type, with the settings of the preset at this index, or none.
    Node(String, Option<usize>),
    /// A use of one of the document's own groups.
    Use(String),
    Library(LibraryGroup),
    Part(Part),
    /// A wire from a link that is there.
    Link(String),
}

impl Action {
    /// Returns the name of the node, which has no wires yet.
    pub fn add(&self, document: &mut Document, place: [f32; 2]) -> Result<String, EditError> {
        match self {
            Self::Node(id, preset) => {
                let spec = document
                    .registry
                    .newest(id)
                    .expect("only registered types are offered");
                let name = document.add(spec, place)?;
                if let Some(preset) = *preset {
                    document.apply_preset(&name, &spec.presets[preset].1)?;
                }
                document.suit_to_world(&name, |_| true).map(|()| name)
            }
            Self::Use(group) => document.add_use(group, place),
            Self::Library(group) => {
                let name = document.adopt(group)?;
                document.add_use(&name, place)
            }
            Self::Part(part) => document.add_part(*part, place),
            Self::Link(name) => Ok(name.clone()),
        }
    }

    /// [`Self::add`], and then joined to the rest.
    pub fn apply(
        &self,
        document: &mut Document,
        joint: &Joint,
        place: [f32; 2],
    ) -> Result<String, EditError> {
        let name = self.add(document, place)?;
        document.join(&name, joint).map(|()| name)
    }
}
