//! What a node must be given before it can fill a window.

use super::Spec;
use crate::field::{Grid, Window};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    /// The input at this index.
    Input(usize),
    /// The node's own [`super::Node::run_level`].
    Level,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    pub source: Source,
    pub window: Window,
}

/// Collects a node's needs. Asking for an input that is not wired does nothing.
pub struct Needs<'a> {
    /// What the node is asked to fill.
    pub window: Window,
    /// The fixed coarse grid that world-wide facts come from.
    pub survey: Grid,
    /// Whether all that feeds the node is defined beyond the world's edge.
    pub endless: bool,
    spec: &'a Spec,
    list: Vec<Need>,
}

impl<'a> Needs<'a> {
    pub fn new(spec: &'a Spec, window: Window, survey: Grid, endless: bool) -> Self {
        Self { window, survey, endless, spec, list: Vec::new() }
    }

    pub fn into_list(self) -> Vec<Need> {
        self.list
    }

    pub fn every_input(&mut self) {
        let window = self.window;
        self.list.extend((0..self.spec.inputs.len()).map(|index| Need { source: Source::Input(index), window }));
    }

    pub fn input(&mut self, name: &str) {
        self.input_on(name, self.window);
    }

    pub fn input_on(&mut self, name: &str, window: Window) {
        let index = self.spec.find_input(name).expect("a node asks only for inputs it declares");
        self.list.push(Need { source: Source::Input(index), window });
    }

    /// The input's range over the whole world.
    pub fn range(&mut self, name: &str) {
        self.input_on(name, self.survey.whole());
    }

    /// A level of no size, for facts that are the same whatever the window, such as a decoded file.
    pub fn once(&mut self) {
        self.level(Grid::new(self.survey.size_m, [2, 2]).whole());
    }

    pub fn level(&mut self, window: Window) {
        self.list.push(Need { source: Source::Level, window });
    }
}
