//! Copy and paste, by way of the text of a graph file.

use std::collections::HashMap;
use std::path::Path;

use super::model::join_address;
use super::table::Table;
use super::{Document, EditError, layout};

impl Document {
    /// Some nodes as a graph file of their own, whose import paths hold wherever it is pasted.
    pub fn copy(&self, names: &[String]) -> String {
        let mut part = Self {
            world: Table::default(),
            nodes: self.nodes.clone(),
            folder: self.folder.clone(),
            registry: self.registry,
            ..Self::default()
        };
        part.nodes
            .retain(|name, _| names.iter().any(|wanted| **wanted == **name));
        part.moved_to(Path::new("/")).to_text()
    }

    /// Adds the nodes of a graph file with their top left at `position`, and returns their names.
    /// A wire to a node that was not copied stays if this document has a node of that name.
    pub fn paste(&mut self, text: &str, position: [f32; 2]) -> Result<Vec<String>, EditError> {
        let parsed = Self::parse_with(text, self.registry).ok();
        let mut pasted = parsed
            .filter(|part| !part.nodes.is_empty())
            .ok_or(EditError::EmptyClipboard)?;
        self.check_room(pasted.nodes.len())?;

        layout::place_missing(&mut pasted);
        let mut corner = [f32::INFINITY; 2];
        for place in pasted.nodes().filter_map(|(_, entry)| entry.position) {
            corner = [corner[0].min(place[0]), corner[1].min(place[1])];
        }

        let earlier = self.clone();
        let mut new_names: HashMap<&str, String> = HashMap::new();
        for (name, entry) in &pasted.nodes {
            let new_name = self.free_name(name);
            self.nodes.insert(new_name.as_str().into(), entry.clone());
            new_names.insert(name, new_name);
        }

        for name in new_names.values() {
            let entry = self.entry_mut(name)?;
            if let Some(place) = &mut entry.position {
                *place = [0, 1].map(|axis| (place[axis] - corner[axis] + position[axis]).round());
            }
            entry.inputs.retain(|_, address| {
                let (node, port) = pasted.split_address(address);
                let Some(new_name) = new_names.get(node) else {
                    return earlier.node(earlier.split_address(address).0).is_some();
                };
                *address = join_address(new_name, port);
                true
            });
        }
        Ok(pasted
            .nodes()
            .map(|(name, _)| new_names[name].clone())
            .collect())
    }
}
