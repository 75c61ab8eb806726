//! Edits of nodes and their settings. An edit that is refused says why.

use std::sync::Arc;

use super::format::MAX_NODES;
use super::source::Source;
use super::table::Table;
use super::view::View;
use super::{Document, EditError, Entry, WireError};
use crate::node::{Owner, ParamSpec, Params, Record, Setting, SettingFault, Spec, did_you_mean};

impl Document {
    pub(super) fn entry(&self, name: &str) -> Result<&Entry, WireError> {
        self.node(name).ok_or_else(|| WireError::NoNode {
            node: name.to_owned(),
            hint: did_you_mean(name, self.nodes().map(|(name, _)| name)),
        })
    }

    pub(super) fn entry_mut(&mut self, name: &str) -> Result<&mut Entry, WireError> {
        self.entry(name)?;
        Ok(Arc::make_mut(&mut self.nodes[name]))
    }

    pub(super) fn spec_of(&self, name: &str) -> Result<&'static Spec, EditError> {
        let spec = self.entry(name)?.spec();
        spec.ok_or_else(|| EditError::UnknownType {
            node: name.to_owned(),
        })
    }

    pub(super) fn change_settings(
        &mut self,
        name: &str,
        change: impl FnOnce(&mut Table, &[ParamSpec]) -> Result<(), SettingFault>,
    ) -> Result<(), EditError> {
        let entry = self.entry_mut(name)?;
        let mut table = entry.settings.table.clone();
        let params = entry.spec().map_or(&[][..], |spec| spec.params);
        change(&mut table, params).map_err(|fault| fault.of(Owner::Node(name.to_owned())))?;
        entry.set_table(table);
        Ok(())
    }

    pub fn set(&mut self, name: &str, key: &str, value: &Setting) -> Result<(), EditError> {
        self.change_settings(name, |table, params| table.set(params, key, value))
    }

    /// Sets a value as typed on a command line. `world` names the world.
    pub fn set_from_text(&mut self, name: &str, key: &str, text: &str) -> Result<(), EditError> {
        let is_world = name == "world" && self.node(name).is_none();
        Setting::typed(text, |value| match is_world {
            true => self.set_world(key, value),
            false => self.set(name, key, value),
        })
    }

    /// Removes a setting, whether or not it is understood.
    pub fn unset(&mut self, name: &str, key: &str) -> Result<(), EditError> {
        self.change_settings(name, |table, _| {
            table.values.shift_remove(key);
            Ok(())
        })
    }

    /// Gives `values` to a node, and its default to every other parameter that some preset sets.
    pub fn apply_preset(&mut self, name: &str, values: &Record) -> Result<(), EditError> {
        let spec = self.spec_of(name)?;
        self.change_settings(name, |table, params| {
            table.values.retain(|key, _| !spec.presets_set(key));
            for (key, value) in values {
                table.set(params, key, value)?;
            }
            Ok(())
        })
    }

    /// Writes out sizes that suit the world, for those of a node's parameters that are `wanted`. They
    /// must be as its defaults or a preset left them.
    pub fn suit_to_world(
        &mut self,
        name: &str,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<(), EditError> {
        let world_m = self.world().grid().extent_m();
        self.change_settings(name, |table, params| {
            for param in params.iter().filter(|param| wanted(param.key)) {
                if let Some(value) = param.suited(param.value_in(&table.values), world_m) {
                    table.set(params, param.key, &value)?;
                }
            }
            Ok(())
        })
    }

    pub fn set_world(&mut self, key: &str, value: &Setting) -> Result<(), EditError> {
        self.world().with(key, value)?;
        match self.world.index_of(key) {
            Some(index) => self.world.values[index] = value.clone(),
            None => drop(self.world.values.insert(key.to_lowercase(), value.clone())),
        }
        Ok(())
    }

    pub fn set_view(&mut self, key: &str, value: &Setting) -> Result<(), EditError> {
        Ok(self
            .view
            .set(View::specs(), key, value)
            .map_err(|fault| fault.of(Owner::View))?)
    }

    /// `wanted`, or if that is taken, the same with a number.
    pub(super) fn free_name(&self, wanted: &str) -> String {
        let stem = match wanted.rsplit_once('_') {
            Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
            _ => wanted,
        };

        let mut name = wanted.to_owned();
        let mut number = 1;
        while self.node(&name).is_some() {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }

    pub(super) fn check_room(&self, added: usize) -> Result<(), EditError> {
        if self.nodes.len() + added > MAX_NODES {
            return Err(EditError::TooManyNodes);
        }
        Ok(())
    }

    /// Returns the new node's name.
    pub fn add(&mut self, spec: &'static Spec, position: [f32; 2]) -> Result<String, EditError> {
        self.check_room(1)?;
        let name = self.free_name(spec.id);
        let entry = Entry {
            position: Some(position.map(f32::round)),
            ..Entry::new(spec)
        };
        self.nodes.insert(name.as_str().into(), Arc::new(entry));
        Ok(name)
    }

    /// Takes a node out of the list. Its own comments go with it, and a heading above it stays.
    pub(super) fn take_out(&mut self, name: &str) {
        let Some((index, _, entry)) = self.nodes.shift_remove_full(name) else {
            return;
        };
        let comments = entry.source.to_owned().detached_comments();
        if comments.is_empty() {
            return;
        }

        if let Some((_, next)) = self.nodes.get_index_mut(index) {
            let mut source = next.source.to_owned();
            source.adopt(comments);
            Arc::make_mut(next).source = Source::new(source);
        } else {
            let mut source = self.source.to_owned();
            source.comments.extend(comments);
            self.source = Source::new(source);
        }
    }

    pub fn place(&mut self, name: &str, position: [f32; 2]) -> Result<(), EditError> {
        self.entry_mut(name)?.position = Some(position.map(f32::round));
        Ok(())
    }

    pub fn set_bypass(&mut self, name: &str, bypass: bool) -> Result<(), EditError> {
        self.entry_mut(name)?.bypass = bypass;
        Ok(())
    }
}
