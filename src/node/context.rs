//! What a node sees while it runs.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{Kind, Need, Source, Spec, Value};
use crate::field::math::{reseed, unit};
use crate::field::{Cancelled, Field, Grid, Progress, Range, Window};
use crate::ops::blur::Blur;

pub type Outputs = Result<Vec<Value>, Failure>;

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Cancelled,
    /// The cause and the way out, in words for the user.
    Message(String),
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

/// A need and what meets it: one value for an input, any number for a level.
pub struct Supply {
    pub need: Need,
    pub values: Vec<Value>,
}

/// Reading anything that the node's needs did not name is a bug in the node, and fails it.
pub struct Context<'a> {
    /// What the node must fill.
    pub window: Window,
    /// The fixed coarse grid that world-wide facts come from.
    pub survey: Grid,
    /// Whether all that feeds the node is defined beyond the world's edge.
    pub endless: bool,
    pub progress: Progress,
    pub spec: &'a Spec,
    pub supplies: &'a [Supply],
    pub world_seed: u32,
    /// What the user should be told, such as what was guessed about a file.
    pub notes: &'a Mutex<Vec<String>>,
    /// Where the graph file is.
    pub folder: &'a Path,
}

impl Context<'_> {
    /// Mixes the node's own seed with the world's and its type, so that unlike nodes draw unlike numbers.
    pub fn seed(&self, own: u32) -> u32 {
        self.spec.id.bytes().fold(reseed(self.world_seed, own), |seed, letter| reseed(seed, letter.into()))
    }

    pub fn say(&self, note: String) {
        self.notes.lock().iter_mut().for_each(|notes| notes.push(note.clone()));
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        crate::io::path::resolve(self.folder, relative)
    }

    fn supplied(&self, source: Source, window: Window) -> Option<&[Value]> {
        let mut candidates = self.supplies.iter().filter(|supply| supply.need.source == source).peekable();
        candidates.peek()?;
        let supply = candidates.find(|supply| supply.need.window.contains(&window));
        Some(&supply.expect("a node reads only the windows it asked for").values)
    }

    /// An input of any kind, or `None` if it is not wired.
    pub fn optional_value_on(&self, name: &str, window: Window) -> Option<Value> {
        let index = self.spec.find_input(name).expect("a node reads only inputs it declares");
        let value = self.supplied(Source::Input(index), window)?[0].on(window);
        match value {
            Value::Height(height) if self.spec.inputs[index].accepts == super::Accepts::MASK => {
                let range = self.range(name);
                Some(Value::Mask(height.map(|z| unit(range.fraction(z)))))
            }
            value => Some(value),
        }
    }

    pub fn value_on(&self, name: &str, window: Window) -> Value {
        self.optional_value_on(name, window).expect("a required input is wired")
    }

    pub fn optional_on(&self, name: &str, window: Window) -> Option<Field> {
        self.optional_value_on(name, window)?.field().cloned()
    }

    pub fn optional(&self, name: &str) -> Option<Field> {
        self.optional_on(name, self.window)
    }

    /// An optional input, or `fallback` everywhere.
    pub fn field_or(&self, name: &str, fallback: f32) -> Field {
        self.optional(name).unwrap_or_else(|| Field::constant(self.window, fallback))
    }

    pub fn field_on(&self, name: &str, window: Window) -> Field {
        self.optional_on(name, window).expect("a required input is wired")
    }

    pub fn field(&self, name: &str) -> Field {
        self.field_on(name, self.window)
    }

    /// An input, blurred. The node's needs must name the blur's source.
    pub fn blurred(&self, name: &str, blur: Blur) -> Field {
        blur.apply(&self.field_on(name, blur.source(self.window)), self.window)
    }

    pub fn color(&self, name: &str) -> [Field; 3] {
        self.value_on(name, self.window).color().expect("a colour input holds a colour")
    }

    /// The kind wired to an input that the node has asked for.
    pub fn kind(&self, name: &str) -> Option<Kind> {
        let source = Source::Input(self.spec.find_input(name).ok()?);
        self.supplies.iter().find(|supply| supply.need.source == source)?.values[0].kind()
    }

    /// A height's range on the survey grid, which full detail may slightly exceed; 0 to 1 for a mask.
    pub fn range(&self, name: &str) -> Range {
        let source = Source::Input(self.spec.find_input(name).expect("a node reads only inputs it declares"));
        match self.supplied(source, self.survey.whole()) {
            Some([Value::Height(height)]) => height.range(),
            _ => Range::UNIT,
        }
    }

    /// The result of a filter: a field of the same kind as the first input.
    pub fn filtered(&self, field: Field) -> Outputs {
        Ok(vec![Value::scalar(self.kind(self.spec.inputs[0].name).unwrap_or(Kind::Height), field)])
    }

    /// The maps among what the node's `run_level` gave for a window, in order.
    pub fn level(&self, window: Window) -> Vec<Field> {
        let values = self.supplied(Source::Level, window).expect("the node asked for a level");
        values.iter().filter_map(|value| value.on(window).field().cloned()).collect()
    }

    /// The facts of type `T` among what the node's `run_level` gave.
    pub fn facts<T: Any + Send + Sync>(&self) -> Arc<T> {
        let mut values = self.supplies.iter().flat_map(|supply| &supply.values);
        let facts = values
            .find_map(|value| if let Value::Facts(facts, _) = value { facts.clone().downcast().ok() } else { None });
        facts.expect("the node asked for the level that holds its facts")
    }
}
