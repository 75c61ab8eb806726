//! Edits that change wires.

use super::graph::find_input;
use super::model::join_address;
use super::{Document, EditError, Graph, WireError};

/// A wire that leaves some node.
pub(super) struct Wire {
    pub reader: String,
    pub input: String,
    /// The output that its address names, if it names one.
    pub output: Option<String>,
}

impl Document {
    pub(super) fn wires_from(&self, name: &str) -> Vec<Wire> {
        let mut wires = Vec::new();
        for (reader, entry) in self.nodes() {
            for (input, address) in &entry.inputs {
                let (node, output) = self.split_address(address);
                if node == name {
                    wires.push(Wire {
                        reader: reader.to_owned(),
                        input: input.clone(),
                        output: output.map(str::to_owned),
                    });
                }
            }
        }
        wires
    }

    fn first_input(&self, name: &str) -> Result<&'static str, EditError> {
        match self.spec_of(name)?.inputs.first() {
            Some(input) => Ok(input.name),
            None => Err(WireError::NoInputs {
                node: name.to_owned(),
            }
            .into()),
        }
    }

    /// Wires `"node"` or `"node.port"` to an input, in place of whatever was there.
    pub fn connect(&mut self, source: &str, target: &str, input: &str) -> Result<(), EditError> {
        let spec = self.spec_of(target)?;
        let input = find_input(target, spec, input)?;

        let graph = Graph::new(self);
        let port = graph.port(source)?;
        graph.check_wire(port, graph.index_of(target).expect("it has a spec"), input)?;

        let name = spec.inputs[input].name.to_owned();
        self.entry_mut(target)?
            .inputs
            .insert(name, graph.address(port));
        Ok(())
    }

    pub fn disconnect(&mut self, target: &str, input: &str) -> Result<(), EditError> {
        self.entry_mut(target)?.inputs.shift_remove(input);
        Ok(())
    }

    /// Puts a node into the wire that ends at an input.
    pub fn insert_into_wire(
        &mut self,
        name: &str,
        target: &str,
        input: &str,
    ) -> Result<(), EditError> {
        let source = self
            .entry(target)?
            .inputs
            .get(input)
            .ok_or(EditError::NoWire)?;

        let mut changed = self.clone();
        changed.connect(source, name, self.first_input(name)?)?;
        changed.connect(name, target, input)?;
        *self = changed;
        Ok(())
    }

    /// Wires a node's first input to `source`. If its first output is of the same kind, that takes
    /// over all that read `source`.
    pub fn insert_after(&mut self, name: &str, source: &str) -> Result<(), EditError> {
        let before = Graph::new(self);
        let port = before.port(source)?;
        self.connect(source, name, self.first_input(name)?)?;

        let after = Graph::new(self);
        if !after
            .port(name)
            .is_ok_and(|own| after.kind(own) == before.kind(port))
        {
            return Ok(());
        }
        for (reader, input) in before.readers(port) {
            let reader = &before[reader];
            if let Some(spec) = reader.spec().filter(|_| *reader.name != *name) {
                self.connect(name, &reader.name, spec.inputs[input].name)?;
            }
        }
        Ok(())
    }

    /// Removes a node. What read its first output is wired to what fed its first input, if that
    /// fits.
    pub fn remove(&mut self, name: &str) -> Result<(), EditError> {
        let entry = self.entry(name)?.clone();
        let feed = self
            .first_input(name)
            .ok()
            .and_then(|input| entry.inputs.get(input));
        let is_first =
            |output: &str| entry.spec().and_then(|spec| spec.find_output(output)) == Some(0);

        for wire in self.wires_from(name) {
            self.disconnect(&wire.reader, &wire.input)?;
            if let Some(feed) = feed.filter(|_| wire.output.as_deref().is_none_or(is_first)) {
                // Where it does not fit, the input is left free.
                self.connect(feed, &wire.reader, &wire.input).ok();
            }
        }
        self.take_out(name);
        Ok(())
    }

    /// Renames a node, and the wires that leave it.
    pub fn rename(&mut self, name: &str, new_name: &str) -> Result<(), EditError> {
        self.entry(name)?;
        let new_name = new_name.trim();
        if new_name == name {
            return Ok(());
        } else if new_name.is_empty() {
            return Err(EditError::EmptyName);
        } else if new_name.contains('.') {
            return Err(EditError::DottedName);
        } else if self.node(new_name).is_some() {
            return Err(EditError::NameTaken(new_name.to_owned()));
        }

        for wire in self.wires_from(name) {
            let address = join_address(new_name, wire.output.as_deref());
            self.entry_mut(&wire.reader)?
                .inputs
                .insert(wire.input, address);
        }
        let (index, _, entry) = self.nodes.shift_remove_full(name).expect("the node exists");
        self.nodes.shift_insert(index, new_name.into(), entry);
        Ok(())
    }
}
