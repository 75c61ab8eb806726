//! A node type's declaration. The inspector, search, validation and the reference all come from it.

use std::any::Any;
use std::sync::Arc;

use super::{Context, Kind, Needs, Outputs, ParamSpec, Params, Record, Setting, did_you_mean};
use crate::ops::{Choice, choice};

/// A node with its parameters read.
pub trait Node: Any + Send + Sync {
    fn spec() -> Spec
    where
        Self: Sized;

    /// Faults in the parameters that their specs cannot see: the key, and words to follow it.
    fn check(&self) -> Result<(), (&'static str, String)> {
        Ok(())
    }

    /// Says what [`Self::run`] will read.
    fn needs(&self, needs: &mut Needs<'_>) {
        needs.every_input();
    }

    /// One value for each output, on `cx.window`.
    fn run(&self, cx: &Context<'_>) -> Outputs;

    /// Says what [`Self::run_level`] will read. Any level it asks for must be coarser than this one.
    fn level_needs(&self, _needs: &mut Needs<'_>) {}

    /// The node's private work on one level of the world's pyramid, which is cached like an output.
    fn run_level(&self, _cx: &Context<'_>) -> Outputs {
        Ok(Vec::new())
    }
}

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

/// What may be wired to an input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accepts {
    /// This kind, or one that converts to it.
    Only(Kind),
    /// A height or a mask, as it is.
    Scalar,
    /// Anything but points.
    Map,
    Anything,
}

impl Accepts {
    pub const HEIGHT: Self = Self::Only(Kind::Height);
    pub const MASK: Self = Self::Only(Kind::Mask);
    pub const COLOR: Self = Self::Only(Kind::Color);

    pub fn admits(self, kind: Kind) -> bool {
        match self {
            Self::Scalar | Self::MASK => matches!(kind, Kind::Height | Kind::Mask),
            Self::COLOR => matches!(kind, Kind::Color | Kind::Mask | Kind::Splat),
            Self::Only(wanted) => kind == wanted,
            Self::Map => kind != Kind::Points,
            Self::Anything => true,
        }
    }

    /// The kind it is drawn and listed as.
    pub fn usual(self) -> Kind {
        if let Self::Only(kind) = self { kind } else { Kind::Height }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Only(kind) => kind.name(),
            Self::Scalar => "height or mask",
            Self::Map => "any map",
            Self::Anything => "any",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Yields {
    Always(Kind),
    /// The kind wired to the first input.
    LikeInput,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub name: &'static str,
    pub accepts: Accepts,
    pub required: bool,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub name: &'static str,
    pub yields: Yields,
}

pub struct Spec {
    /// Permanent: graph files name the type by it.
    pub id: &'static str,
    /// A version's defaults and results never change.
    pub version: u32,
    pub category: Category,
    pub about: String,
    /// Other words that people search for it by.
    pub words: &'static str,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub params: &'static [ParamSpec],
    pub presets: Vec<(&'static str, Record)>,
    /// Whether the evaluator limits the node's effect to its `mask` input.
    pub masked: bool,
    /// Whether it is defined only inside the world.
    pub bounded: bool,
    /// Whether its colours are packed numbers, which are exported as they are and not as light.
    pub packs_data: bool,
    /// Why a coarse grid cannot agree with a fine one, if it cannot.
    pub differs_by_resolution: Option<&'static str>,
    pub create: fn(&Record) -> Arc<dyn Node>,
}

impl Spec {
    pub fn new<N: Node + Params>(id: &'static str, version: u32, words: &'static str) -> Self {
        Self {
            id,
            version,
            category: Category::Source,
            about: N::about(),
            words,
            inputs: Vec::new(),
            outputs: Vec::new(),
            params: N::specs(),
            presets: Vec::new(),
            masked: false,
            bounded: false,
            packs_data: false,
            differs_by_resolution: None,
            create: |values| Arc::new(N::read(values)),
        }
    }

    pub fn input(mut self, name: &'static str, accepts: Accepts) -> Self {
        self.inputs.push(Input { name, accepts, required: true });
        self
    }

    pub fn optional(mut self, name: &'static str, accepts: Accepts) -> Self {
        self.inputs.push(Input { name, accepts, required: false });
        self
    }

    /// An output named after its kind.
    pub fn yields(self, kind: Kind) -> Self {
        self.output(kind.name(), kind)
    }

    pub fn output(mut self, name: &'static str, kind: Kind) -> Self {
        self.outputs.push(Output { name, yields: Yields::Always(kind) });
        self
    }

    /// An output of the same kind as the first input.
    pub fn output_like_input(mut self, name: &'static str) -> Self {
        self.outputs.push(Output { name, yields: Yields::LikeInput });
        self
    }

    /// Adds the `mask` input, outside which the first input passes to the first output unchanged.
    pub fn masked(self) -> Self {
        Self { masked: true, ..self.optional("mask", Accepts::MASK) }
    }

    /// Takes a height or a mask and keeps its kind, where `mask` says.
    pub fn filter(self) -> Self {
        self.input("height", Accepts::Scalar).output_like_input("height").masked()
    }

    /// Takes a height and changes it, where `mask` says.
    pub fn modifier(self) -> Self {
        self.input("height", Accepts::HEIGHT).yields(Kind::Height).masked()
    }

    pub fn bounded(self) -> Self {
        Self { bounded: true, ..self }
    }

    pub fn packs_data(self) -> Self {
        Self { packs_data: true, ..self }
    }

    pub fn differs_by_resolution(self, reason: &'static str) -> Self {
        Self { differs_by_resolution: Some(reason), ..self }
    }

    /// `settings` is the inside of a TOML inline table. What it leaves out takes its default.
    pub fn preset(mut self, name: &'static str, settings: &str) -> Self {
        let settings = Setting::parse(&format!("{{ {settings} }}")).expect("a preset is valid TOML");
        self.presets.push((name, settings.record().cloned().unwrap_or_default()));
        self
    }

    /// The first sentence of the description.
    pub fn summary(&self) -> &str {
        self.about.split_inclusive(". ").next().unwrap_or_default().trim()
    }

    pub fn find_input(&self, name: &str) -> Result<usize, String> {
        find_port("input", name, self.inputs.iter().map(|port| port.name))
    }

    pub fn find_output(&self, name: &str) -> Result<usize, String> {
        find_port("output", name, self.outputs.iter().map(|port| port.name))
    }
}

fn find_port<'a>(side: &str, name: &str, ports: impl Iterator<Item = &'a str> + Clone) -> Result<usize, String> {
    let found = ports.clone().position(|port| port.eq_ignore_ascii_case(name));
    found.ok_or_else(|| format!("has no {side} \"{name}\"{}", did_you_mean(name, ports)))
}
