//! What a node must be given before it can fill a window.

use super::Input;
use crate::field::{Grid, Window};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    /// The input at this index.
    Input(usize),
    /// The node's own [`super::Node::run_level`].
    Level,
    /// The node's own [`super::Node::load`].
    Loaded,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    pub source: Source,
    pub window: Window,
}

/// The memory of a level, for fitting a build to its limit.
#[derive(Clone, Copy, Debug)]
pub struct LevelMemory {
    /// Those of its result.
    pub planes: usize,
    /// What it takes in small parts while it runs, which an allocator then tends to keep.
    pub heap_bytes: usize,
}

impl LevelMemory {
    pub const USUAL: Self = Self {
        planes: 6,
        heap_bytes: 0,
    };
}

/// Collects a node's needs. Asking for an input that is not wired does nothing.
pub struct Needs {
    /// What the node is asked to fill.
    pub window: Window,
    /// The fixed coarse grid that world-wide facts come from.
    pub survey: Grid,
    /// Whether all that feeds the node is defined beyond the world's edge.
    pub endless: bool,
    pub level_memory: LevelMemory,
    input_count: usize,
    list: Vec<Need>,
}

impl Needs {
    pub fn new(input_count: usize, window: Window, survey: Grid, endless: bool) -> Self {
        Self {
            window,
            survey,
            endless,
            level_memory: LevelMemory::USUAL,
            input_count,
            list: Vec::new(),
        }
    }

    pub fn into_list(self) -> Vec<Need> {
        self.list
    }

    fn add(&mut self, source: Source, window: Window) {
        self.list.push(Need { source, window });
    }

    pub fn every_input(&mut self) {
        self.every_input_on(self.window);
    }

    pub fn every_input_on(&mut self, window: Window) {
        for index in 0..self.input_count {
            self.add(Source::Input(index), window);
        }
    }

    pub fn input<T>(&mut self, input: Input<T>) {
        self.input_on(input, self.window);
    }

    pub fn input_on<T>(&mut self, input: Input<T>, window: Window) {
        self.add(Source::Input(input.index), window);
    }

    /// The input over the whole survey, which gives its range.
    pub fn survey_of<T>(&mut self, input: Input<T>) {
        self.input_on(input, self.survey.whole());
    }

    pub fn level(&mut self, window: Window) {
        self.add(Source::Level, window);
    }

    /// What the node loads, which is the same for every window.
    pub fn loaded(&mut self) {
        let nowhere = Grid::new(self.survey.size_m, [2, 2]).whole();
        self.add(Source::Loaded, nowhere);
    }
}
