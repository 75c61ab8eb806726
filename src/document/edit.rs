//! Every way a document changes. An edit that is refused says why, and changes nothing.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::model::{MAX_NODES, Settings};
use super::table::Table;
use super::view::View;
use super::{Document, Entry, Graph};
use crate::io::path;
use crate::node::{ParamKind, ParamSpec, Params, Record, Setting, Spec, did_you_mean};

impl Document {
    fn entry_mut(&mut self, name: &str) -> Result<&mut Entry, String> {
        if !self.nodes.contains_key(name) {
            return Err(format!(
                "there is no node \"{name}\"{}",
                did_you_mean(name, self.nodes().map(|(name, _)| name))
            ));
        }
        Ok(Arc::make_mut(&mut self.nodes[name]))
    }

    fn change_settings(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut Table, &[ParamSpec]) -> Result<(), String>,
    ) -> Result<(), String> {
        let entry = self.entry_mut(name)?;
        let mut table = entry.settings.table.clone();
        let specs = crate::nodes::find(entry.type_id()).map_or(&[][..], |spec| spec.params);
        change(&mut table, specs).map_err(|reason| format!("node \"{name}\" {reason}"))?;
        entry.settings = Settings::new(entry.settings.type_id.clone(), entry.settings.version, table);
        Ok(())
    }

    pub fn set(&mut self, name: &str, key: &str, value: &Setting) -> Result<(), String> {
        self.change_settings(name, |table, specs| table.set(specs, key, value))
    }

    /// Sets a value as typed on a command line. `world` names the world.
    pub fn set_from_text(&mut self, name: &str, key: &str, text: &str) -> Result<(), String> {
        Setting::typed(text, |value| match name {
            "world" if !self.nodes.contains_key(name) => self.set_world(key, value),
            _ => self.set(name, key, value),
        })
    }

    /// Swaps the wires of two inputs, or with no `to` removes one and moves each later one up.
    /// It keeps masks with their layers when a splat's layers are reordered.
    pub fn move_input(&mut self, name: &str, from: usize, to: Option<usize>) -> Result<(), String> {
        let entry = self.entry_mut(name)?;
        let inputs = entry.spec().map_or(&[][..], |spec| &spec.inputs);
        let mut wires: Vec<Option<String>> = inputs.iter().map(|input| entry.inputs.shift_remove(input.name)).collect();
        match to {
            _ if from.max(to.unwrap_or(0)) >= wires.len() => return Err(format!("node \"{name}\" has no such input")),
            Some(to) => wires.swap(from, to),
            None => drop(wires.remove(from)),
        }
        entry.inputs.extend(inputs.iter().zip(wires).filter_map(|(input, wire)| Some((input.name.to_owned(), wire?))));
        Ok(())
    }

    /// Removes a setting, whether or not it is understood.
    pub fn unset(&mut self, name: &str, key: &str) -> Result<(), String> {
        self.change_settings(name, |table, _| {
            table.values.shift_remove(key);
            Ok(())
        })
    }

    /// Gives `values` to a node, and its default to every other parameter that some preset sets.
    pub fn apply_preset(&mut self, name: &str, values: &Record) -> Result<(), String> {
        let presets = self.node(name).and_then(Entry::spec).map_or(&[][..], |spec| &spec.presets);
        self.change_settings(name, |table, specs| {
            table.values.retain(|key, _| !presets.iter().any(|(_, preset)| preset.contains_key(key)));
            values.iter().try_for_each(|(key, value)| table.set(specs, key, value))
        })
    }

    pub fn set_world(&mut self, key: &str, value: &Setting) -> Result<(), String> {
        self.world().with(key, value).map_err(|reason| format!("the world {reason}"))?;
        let key = self
            .world
            .values
            .keys()
            .find(|other| other.eq_ignore_ascii_case(key))
            .cloned()
            .unwrap_or(key.to_lowercase());
        self.world.values.insert(key, value.clone());
        Ok(())
    }

    pub fn set_view(&mut self, key: &str, value: &Setting) -> Result<(), String> {
        self.view.set(View::specs(), key, value).map_err(|reason| format!("the view {reason}"))
    }

    /// `wanted`, or if that is taken, the same with a number.
    fn free_name(&self, wanted: &str) -> String {
        let stem = wanted
            .rsplit_once('_')
            .filter(|(_, number)| number.parse::<u32>().is_ok())
            .map_or(wanted, |(stem, _)| stem);
        let mut candidates = std::iter::once(wanted.to_owned()).chain((2..).map(|number| format!("{stem}_{number}")));
        candidates.find(|name| !self.nodes.contains_key(name.as_str())).expect("numbers do not run out")
    }

    fn check_room(&self, added: usize) -> Result<(), String> {
        (self.nodes.len() + added <= MAX_NODES).then_some(()).ok_or(format!("a graph holds at most {MAX_NODES} nodes"))
    }

    /// Returns the new node's name.
    pub fn add(&mut self, spec: &Spec, position: [f32; 2]) -> Result<String, String> {
        self.check_room(1)?;
        let name = self.free_name(spec.id);
        let settings = Settings::new(spec.id.to_owned(), spec.version.into(), Table::default());
        let entry =
            Entry { settings, inputs: Default::default(), position: Some(position.map(f32::round)), bypass: false };
        self.nodes.insert(name.as_str().into(), Arc::new(entry));
        Ok(name)
    }

    /// Each wire that leaves a node: the reader, its input, and the port named, if any.
    fn readers(&self, name: &str) -> Vec<(String, String, Option<String>)> {
        let wires = self.nodes().flat_map(|(reader, entry)| entry.inputs.iter().map(move |wire| (reader, wire)));
        let leaving = wires.filter(|(_, (_, address))| self.split_address(address).0 == name);
        leaving
            .map(|(reader, (input, address))| {
                (reader.to_owned(), input.clone(), self.split_address(address).1.map(str::to_owned))
            })
            .collect()
    }

    /// Removes a node. What read its first output is wired to what fed its first input, if that fits.
    pub fn remove(&mut self, name: &str) -> Result<(), String> {
        let entry = self.entry_mut(name)?.clone();
        let feed = entry.spec().and_then(|spec| entry.inputs.get(spec.inputs.first()?.name));
        let is_first = |port: &str| entry.spec().is_some_and(|spec| spec.find_output(port) == Ok(0));
        for (reader, input, port) in self.readers(name) {
            self.disconnect(&reader, &input)?;
            if let Some(feed) = feed.filter(|_| port.as_deref().is_none_or(is_first)) {
                self.connect(feed, &reader, &input).ok();
            }
        }
        self.nodes.shift_remove(name);
        Ok(())
    }

    pub fn rename(&mut self, name: &str, new_name: &str) -> Result<(), String> {
        self.entry_mut(name)?;
        match new_name.trim() {
            same if same == name => Ok(()),
            "" => Err("a node needs a name".to_owned()),
            dotted if dotted.contains('.') => {
                Err("a name cannot hold a dot, which separates a node from its port".to_owned())
            }
            taken if self.nodes.contains_key(taken) => Err(format!("there is already a node \"{taken}\"")),
            new_name => {
                for (reader, input, port) in self.readers(name) {
                    self.entry_mut(&reader)?.inputs.insert(input, join_address(new_name, port.as_deref()));
                }
                let (index, _, entry) = self.nodes.shift_remove_full(name).expect("the node exists");
                self.nodes.shift_insert(index, new_name.into(), entry);
                Ok(())
            }
        }
    }

    /// Wires `"node"` or `"node.port"` to an input, in place of whatever was there.
    pub fn connect(&mut self, source: &str, target: &str, input: &str) -> Result<(), String> {
        let spec = self.entry_mut(target)?.spec().ok_or(format!("node \"{target}\" is of an unknown type"))?;
        let input = spec.find_input(input).map_err(|reason| format!("node \"{target}\" {reason}"))?;
        let graph = Graph::new(self);
        let port = graph.port(source)?;
        graph.check_wire(port, graph.index_of(target).expect("the node exists"), input)?;
        self.entry_mut(target)?.inputs.insert(spec.inputs[input].name.to_owned(), graph.address(port));
        Ok(())
    }

    pub fn disconnect(&mut self, target: &str, input: &str) -> Result<(), String> {
        self.entry_mut(target)?.inputs.shift_remove(input);
        Ok(())
    }

    /// Puts a node into the wire that ends at an input.
    pub fn insert_into_wire(&mut self, name: &str, target: &str, input: &str) -> Result<(), String> {
        let source = self.node(target).and_then(|entry| entry.inputs.get(input)).ok_or("there is no wire there")?;
        let first = self.node(name).and_then(Entry::spec).and_then(|spec| spec.inputs.first());
        let mut changed = self.clone();
        changed.connect(source, name, first.ok_or(format!("node \"{name}\" has no inputs"))?.name)?;
        changed.connect(name, target, input)?;
        *self = changed;
        Ok(())
    }

    /// Wires a node's first input to `source`, and hands it all that read `source`, if its first output is of the same kind.
    pub fn insert_after(&mut self, name: &str, source: &str) -> Result<(), String> {
        let before = Graph::new(self);
        let port = before.port(source)?;
        let first = self.node(name).and_then(Entry::spec).and_then(|spec| spec.inputs.first());
        self.connect(source, name, first.ok_or(format!("node \"{name}\" has no inputs"))?.name)?;
        let after = Graph::new(self);
        if after.port(name).is_ok_and(|own| after.kind(own) == before.kind(port)) {
            for (reader, input) in before.readers(port).into_iter().filter(|&(reader, _)| *before[reader].name != *name)
            {
                before[reader]
                    .spec()
                    .map_or(Ok(()), |spec| self.connect(name, &before[reader].name, spec.inputs[input].name))?;
            }
        }
        Ok(())
    }

    pub fn place(&mut self, name: &str, position: [f32; 2]) -> Result<(), String> {
        self.entry_mut(name).map(|entry| entry.position = Some(position.map(f32::round)))
    }

    pub fn set_bypass(&mut self, name: &str, bypass: bool) -> Result<(), String> {
        self.entry_mut(name).map(|entry| entry.bypass = bypass)
    }

    /// Some nodes as a graph file of their own, whose import paths hold wherever it is pasted.
    pub fn copy(&self, names: &[String]) -> String {
        let nodes = self.nodes.iter().filter(|(name, _)| names.iter().any(|wanted| **wanted == ***name));
        let nodes = nodes.map(|(name, entry)| (name.clone(), entry.clone())).collect();
        let part = Self { nodes, world: Table::default(), folder: self.folder.clone(), ..Self::default() };
        part.moved_to(Path::new("/")).to_text()
    }

    /// Adds the nodes of a graph file with their top left at `position`, and returns their names.
    /// A wire to a node that was not copied stays if this document has a node of that name.
    pub fn paste(&mut self, text: &str, position: [f32; 2]) -> Result<Vec<String>, String> {
        let not_nodes = || "the clipboard holds no nodes".to_owned();
        let mut pasted = Self::parse(text).ok().filter(|pasted| !pasted.nodes.is_empty()).ok_or_else(not_nodes)?;
        self.check_room(pasted.nodes.len())?;
        super::layout::place_missing(&mut pasted);
        let places = || pasted.nodes().filter_map(|(_, entry)| entry.position);
        let corner = [0, 1].map(|axis| places().map(|place| place[axis]).fold(f32::INFINITY, f32::min));
        let earlier = self.clone();
        let mut names = HashMap::new();
        for (name, entry) in &pasted.nodes {
            let new_name = self.free_name(name);
            self.nodes.insert(new_name.as_str().into(), entry.clone());
            names.insert(&**name, new_name);
        }
        let readdress = |address: &str| {
            let (node, port) = pasted.split_address(address);
            let outside = earlier.node(earlier.split_address(address).0).map(|_| address.to_owned());
            names.get(node).map(|name| join_address(name, port)).or(outside)
        };
        for name in names.values() {
            let entry = self.entry_mut(name)?;
            entry.position =
                entry.position.map(|place| [0, 1].map(|axis| (place[axis] - corner[axis] + position[axis]).round()));
            entry.inputs =
                entry.inputs.iter().filter_map(|(input, address)| Some((input.clone(), readdress(address)?))).collect();
        }
        Ok(pasted.nodes().map(|(name, _)| names[name].clone()).collect())
    }

    /// This document as it must read from another folder.
    pub fn moved_to(&self, folder: &Path) -> Self {
        let mut moved = Self { folder: folder.to_owned(), ..self.clone() };
        if folder == self.folder {
            return moved;
        }
        let relocate = |file: &str| path::relative_to(folder, &path::resolve(&self.folder, file));
        for (name, entry) in self.nodes() {
            let Some(resolved) = entry.resolved().filter(|resolved| !resolved.files.is_empty()) else { continue };
            for (key, value) in relocated(resolved.spec.params, &resolved.values, &relocate) {
                moved.set(name, &key, &value).ok();
            }
        }
        moved
    }
}

fn join_address(node: &str, port: Option<&str>) -> String {
    port.map_or(node.to_owned(), |port| format!("{node}.{port}"))
}

fn relocated(specs: &[ParamSpec], values: &Record, relocate: &dyn Fn(&str) -> String) -> Record {
    let change = |key: &str, value: &Setting| match (ParamSpec::find(specs, key).map(|spec| &spec.kind), value.text()) {
        (Ok(ParamKind::File), Some(file)) if !file.is_empty() => relocate(file).as_str().into(),
        (Ok(ParamKind::List { fields, .. }), _) => value
            .items()
            .iter()
            .filter_map(Setting::record)
            .map(|row| relocated(fields, row, relocate).into())
            .collect(),
        _ => value.clone(),
    };
    values.iter().map(|(key, value)| (key.clone(), change(key, value))).collect()
}
