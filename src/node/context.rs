//! What a node sees while it runs.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use serde::de::DeserializeOwned;

use super::port::InputType;
use super::port_types;
use super::{Accepts, Input, Kind, List, Need, Params, Source, Value};
use crate::field::math::{reseed, unit};
use crate::field::{Cancelled, Field, Grid, Progress, Range, Window};
use crate::io::read::ReadError;
use crate::ops::blur::Blur;
use crate::ops::course::Course;
use crate::ops::water::Water;

/// Why a node made nothing.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error(transparent)]
    Read(#[from] ReadError),
    /// A cause that only this type of node has, with the way out.
    #[error("{0}")]
    Refused(Box<dyn std::error::Error + Send + Sync>),
}

impl Failure {
    pub fn refused(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::Refused(Box::new(cause))
    }
}

/// A need and what meets it: one value for an input, any number for a level.
pub struct Supply {
    pub need: Need,
    pub values: Vec<Value>,
}

/// The state of a drawing after some of its strokes. See [`Context::accumulate`].
#[derive(Clone)]
pub struct Checkpoint {
    strokes: usize,
    /// Of those strokes.
    hash: Option<blake3::Hash>,
    variant: u32,
    planes: Vec<Field>,
}

impl Checkpoint {
    /// A part is copied, so that it does not hold on to the whole.
    pub fn within(&self, window: Window) -> Self {
        let part = |plane: &Field| match plane.window() == window {
            true => plane.clone(),
            false => Field::new(window, plane.crop(window).to_vec()),
        };
        Self {
            planes: self.planes.iter().map(part).collect(),
            ..*self
        }
    }

    pub fn bytes(&self) -> usize {
        self.planes.iter().map(Field::bytes).sum()
    }
}

/// Parts of a node's levels that runs on neighbouring windows would each have to solve. One that was
/// kept may be gone when it is asked for.
pub trait Pieces: Sync {
    /// Removes and returns the planes on just this window.
    fn take(&self, window: Window) -> Option<Vec<Field>>;

    /// They all lie on one window.
    fn keep(&self, planes: &[Field]);
}

/// Reading anything that the node's needs did not name is a bug in the node, and fails it.
#[derive(Clone)]
pub struct Context<'a> {
    /// What the node must fill.
    pub window: Window,
    /// The fixed coarse grid that world-wide facts come from.
    pub survey: Grid,
    /// Whether all that feeds the node is defined beyond the world's edge.
    pub endless: bool,
    pub progress: Progress,
    pub type_id: &'static str,
    /// For notes alone. It is no part of the cache's key.
    pub name: &'a str,
    pub supplies: &'a [Supply],
    pub world_seed: u32,
    /// What the user should be told, such as what was guessed about a file.
    pub notes: &'a Mutex<Vec<String>>,
    /// Where the graph file is.
    pub folder: &'a Path,
    /// Kept between runs on one window that differ only in their strokes. A build keeps none.
    pub checkpoint: Option<&'a Mutex<Option<Checkpoint>>>,
    pub pieces: &'a dyn Pieces,
}

impl Context<'_> {
    /// Mixes the node's own seed with the world's and its type, so that unlike nodes draw unlike
    /// numbers.
    pub fn seed(&self, own: u32) -> u32 {
        let mut seed = reseed(self.world_seed, own);
        for letter in self.type_id.bytes() {
            seed = reseed(seed, letter.into());
        }
        seed
    }

    /// Tells the user something of this node, in words that follow its name.
    pub fn tell(&self, predicate: &str) {
        self.say(format!("node \"{}\" {predicate}", self.name));
    }

    pub fn say(&self, note: String) {
        self.notes
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(note);
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        crate::io::path::resolve(self.folder, relative)
    }

    /// What meets a need, or `None` if the source is an input that is not wired.
    fn supplied(&self, source: Source, window: Window) -> Option<&[Value]> {
        let mut is_wired = false;
        for supply in self
            .supplies
            .iter()
            .filter(|supply| supply.need.source == source)
        {
            if supply.need.window.contains(&window) {
                return Some(&supply.values);
            }
            is_wired = true;
        }
        assert!(!is_wired, "a node reads only the windows it asked for");
        None
    }

    pub fn input<T: InputType>(&self, input: Input<T>) -> T::Data {
        self.input_on(input, self.window)
    }

    pub fn input_on<T: InputType>(&self, input: Input<T>, window: Window) -> T::Data {
        let supplied = self.supplied(Source::Input(input.index), window);
        T::read(supplied.map(|values| match values[0].on(window) {
            Value::Height(height) if T::ACCEPTS == Accepts::MASK => {
                let range = self.range(input);
                Value::Mask(height.map(|z| unit(range.fraction(z))))
            }
            value => value,
        }))
    }

    /// An optional input, or `fallback` everywhere.
    pub fn input_or<T>(&self, input: Input<Option<T>>, fallback: f32) -> Field
    where
        T: InputType<Data = Field>,
    {
        self.input_on_or(input, self.window, fallback)
    }

    pub fn input_on_or<T>(&self, input: Input<Option<T>>, window: Window, fallback: f32) -> Field
    where
        T: InputType<Data = Field>,
    {
        let wired = self.input_on(input, window);
        wired.unwrap_or_else(|| Field::constant(window, fallback))
    }

    /// The water on `ground`, which is the node's first input on some window.
    pub fn water(&self, input: Input<Option<port_types::Water>>, ground: &Field) -> Water {
        let window = ground.window();
        let supplied = self.supplied(Source::Input(input.index), window);
        match supplied.map(|values| values[0].on(window)) {
            Some(Value::Water(water)) => water,
            Some(Value::Height(surface)) => Water::standing(surface, ground),
            _ => Water::none(ground),
        }
    }

    /// The rivers and roads of an input that the node has asked for, on any window.
    pub fn courses(&self, input: Input<Option<port_types::Water>>) -> Arc<[Course]> {
        let source = Source::Input(input.index);
        let supply = self
            .supplies
            .iter()
            .find(|supply| supply.need.source == source);
        let water = supply.and_then(|supply| supply.values[0].water());
        water.map_or(Arc::default(), |water| water.courses.clone())
    }

    /// An input, blurred. The node's needs must name the blur's source.
    pub fn blurred<T: InputType<Data = Field>>(&self, input: Input<T>, blur: Blur) -> Field {
        blur.apply(&self.input_on(input, blur.source(self.window)), self.window)
    }

    /// The kind wired to an input that the node has asked for.
    pub fn kind<T>(&self, input: Input<T>) -> Option<Kind> {
        let source = Source::Input(input.index);
        let supply = self
            .supplies
            .iter()
            .find(|supply| supply.need.source == source)?;
        supply.values[0].kind()
    }

    /// A height's range on the survey, which full detail may slightly exceed; 0 to 1 for a mask.
    pub fn range<T>(&self, input: Input<T>) -> Range {
        match self.supplied(Source::Input(input.index), self.survey.whole()) {
            Some([Value::Height(height)]) => height.range(),
            _ => Range::UNIT,
        }
    }

    /// The result of a filter: a height or a mask, whichever is wired to `input`.
    pub fn like<T>(&self, input: Input<T>, field: Field) -> Value {
        Value::scalar(self.kind(input).unwrap_or(Kind::Height), field)
    }

    /// The maps among what the node's `run_level` gave for a window, in order.
    pub fn level(&self, window: Window) -> Vec<Field> {
        let values = self
            .supplied(Source::Level, window)
            .expect("the node asked for a level");
        values
            .iter()
            .filter_map(|value| value.on(window).into_field())
            .collect()
    }

    /// The facts of type `T` among what the node's `run_level` gave.
    pub fn facts<T: DeserializeOwned + Any + Send + Sync>(&self) -> Arc<T> {
        self.supplied_as(Value::as_facts)
    }

    /// Likewise among what its `load` gave.
    pub fn loaded<T: Any + Send + Sync>(&self) -> Arc<T> {
        self.supplied_as(Value::as_loaded)
    }

    fn supplied_as<T>(&self, pick: impl Fn(&Value) -> Option<T>) -> T {
        let mut values = self.supplies.iter().flat_map(|supply| &supply.values);
        values
            .find_map(pick)
            .expect("the node asked for what holds its facts")
    }

    /// Draws `strokes` in order on the planes that `start` makes.
    ///
    /// In the editor it keeps the planes as they are before the last stroke, so that the next
    /// point of a brush draws one stroke, however many there are. `variant` must differ whenever
    /// `start` would make other planes from the same inputs and settings.
    pub fn accumulate<T: Params, const N: usize>(
        &self,
        strokes: &List<T>,
        variant: u32,
        start: impl FnOnce() -> [Field; N],
        draw: impl Fn(&[Field; N], &[T]) -> [Field; N],
    ) -> [Field; N] {
        let Some(slot) = self.checkpoint else {
            return draw(&start(), &strokes.read(0..strokes.count()));
        };
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        let settled = strokes.count().saturating_sub(1);

        let usable = slot.take().filter(|kept| {
            kept.variant == variant
                && kept.strokes <= settled
                && kept.hash == strokes.hash_of_first(kept.strokes)
        });
        let drawn = usable.as_ref().map_or(0, |kept| kept.strokes);
        let mut planes = match usable {
            Some(kept) => std::array::from_fn(|index| kept.planes[index].clone()),
            None => start(),
        };
        if drawn < settled {
            planes = draw(&planes, &strokes.read(drawn..settled));
        }

        *slot = Some(Checkpoint {
            strokes: settled,
            hash: strokes.hash_of_first(settled),
            variant,
            planes: planes.to_vec(),
        });
        draw(&planes, &strokes.read(settled..strokes.count()))
    }
}
