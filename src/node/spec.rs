//! One version of a node type, as the rest of the program sees it. The inspector, search,
//! validation and the reference all come from it.

use std::sync::Arc;

use super::port::{Input, InputSpec, OutputSpec};
use super::port_types::Mask;
use super::{
    Context, Failure, Needs, ParamKind, ParamSpec, Record, Role, Seam, Setting, SettingFault, Value,
};
use crate::field::Wrap;
use crate::ops::choice;

choice! {
    pub enum Category {
        Source = "sources",
        Landform = "landforms",
        Shaping = "shaping",
        Nature = "erosion and water",
        Mask = "masks",
        Color = "colour",
        Surface = "surface",
        Drawing = "drawing",
        Output = "output",
    }
}

/// A node of any type, with its parameters read. [`super::Node`] describes the methods.
pub trait Runner: Send + Sync {
    fn check(&self) -> Result<(), SettingFault>;
    fn role(&self) -> Role;
    fn seam(&self, wrap: Wrap) -> Seam;
    fn needs(&self, needs: &mut Needs);
    fn run(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure>;
    fn level_needs(&self, needs: &mut Needs);
    fn run_level(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure>;
    fn load(&self, cx: &Context<'_>) -> Result<Vec<Value>, Failure>;
}

/// A node on its way from the version before. Settings and wires go by name, so a version needs to
/// change only what it has renamed or given another meaning.
#[derive(Debug, Default)]
pub struct Migration {
    /// Every parameter of the version before, with its defaults filled in.
    pub settings: Record,
    /// The old and the new name of each input that has changed.
    pub renamed_inputs: Vec<[&'static str; 2]>,
    pub renamed_outputs: Vec<[&'static str; 2]>,
}

pub struct Spec {
    /// Permanent: graph files name the type by it.
    pub id: &'static str,
    /// From 1. A released version's defaults and results never change.
    pub version: u32,
    pub category: Category,
    pub about: String,
    /// Other words that people search for it by.
    pub words: &'static str,
    pub inputs: &'static [InputSpec],
    pub outputs: &'static [OutputSpec],
    pub params: &'static [ParamSpec],
    pub presets: Vec<(&'static str, Record)>,
    /// The input outside which the first input passes to the first output unchanged.
    pub mask: Option<Input<Option<Mask>>>,
    /// Whether it is defined only inside the world.
    pub bounded: bool,
    /// Whether a click in a view puts it there.
    pub is_placed_by_click: bool,
    /// Whether it moves the land sideways, and so leaves its water behind.
    pub moves_land: bool,
    /// Whether its colours are packed numbers, which are exported as they are and not as light.
    pub packs_data: bool,
    /// Why a coarse grid cannot agree with a fine one, if it cannot.
    pub differs_by_resolution: Option<&'static str>,
    pub create: fn(&Record) -> Arc<dyn Runner>,
    pub migrate: fn(&mut Migration),
}

impl Spec {
    /// Has the evaluator limit the node's effect to where `mask` is white.
    pub fn masked_by(self, mask: Input<Option<Mask>>) -> Self {
        Self {
            mask: Some(mask),
            ..self
        }
    }

    pub fn bounded(self) -> Self {
        Self {
            bounded: true,
            ..self
        }
    }

    pub fn placed_by_click(self) -> Self {
        Self {
            is_placed_by_click: true,
            ..self
        }
    }

    pub fn moves_land(self) -> Self {
        Self {
            moves_land: true,
            ..self
        }
    }

    pub fn packs_data(self) -> Self {
        Self {
            packs_data: true,
            ..self
        }
    }

    pub fn differs_by_resolution(self, reason: &'static str) -> Self {
        Self {
            differs_by_resolution: Some(reason),
            ..self
        }
    }

    /// `settings` is the inside of a TOML inline table. What it leaves out takes its default.
    pub fn preset(mut self, name: &'static str, settings: &str) -> Self {
        let table = Setting::parse(&format!("{{ {settings} }}")).expect("a preset is valid TOML");
        self.presets
            .push((name, table.record().cloned().unwrap_or_default()));
        self
    }

    /// A preset of one setting.
    pub fn preset_of(mut self, name: &'static str, key: &str, value: Setting) -> Self {
        self.presets
            .push((name, Record::from_iter([(key.to_owned(), value)])));
        self
    }

    /// Whether any of its presets sets a parameter.
    pub fn presets_set(&self, key: &str) -> bool {
        self.presets
            .iter()
            .any(|(_, preset)| preset.contains_key(key))
    }

    /// The first sentence of the description.
    pub fn summary(&self) -> &str {
        self.about
            .split_inclusive(". ")
            .next()
            .unwrap_or_default()
            .trim()
    }

    /// The index of an input, named in any letter case.
    pub fn find_input(&self, name: &str) -> Option<usize> {
        self.inputs
            .iter()
            .position(|input| input.name.eq_ignore_ascii_case(name))
    }

    /// The index of an output, named in any letter case.
    pub fn find_output(&self, name: &str) -> Option<usize> {
        self.outputs
            .iter()
            .position(|output| output.name.eq_ignore_ascii_case(name))
    }

    /// Its first parameter that is a gradient.
    pub fn gradient(&self) -> Option<&'static ParamSpec> {
        self.params
            .iter()
            .find(|param| matches!(param.kind, ParamKind::Gradient))
    }

    /// The parameter whose points are put down by clicking, if the node has one.
    pub fn line(&self) -> Option<&'static ParamSpec> {
        (self.params.iter()).find(|param| matches!(param.kind, ParamKind::Line | ParamKind::Route))
    }

    /// The parameter that a brush adds to, if the node is drawn with one.
    pub fn strokes(&self) -> Option<&'static ParamSpec> {
        self.params.iter().find(|param| param.holds_strokes())
    }
}
