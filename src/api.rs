//! The library's supported surface.

use std::path::{Path, PathBuf};

use crate::document::{self, Document, examples};
use crate::eval::{Evaluator, Quality};
use crate::export::{self, Request};
use crate::field::Progress;
use crate::node::Value;

/// What went wrong, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// A terrain graph, with a cache of what has been evaluated from it.
pub struct Graph {
    document: Document,
    evaluator: Evaluator,
}

/// One evaluated output.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    width: usize,
    height: usize,
    channels: Vec<Vec<f32>>,
}

impl Map {
    /// Samples from west to east.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Samples from north to south.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Row after row from the north: metres for a height, 0 to 1 for a mask, linear red, green and blue for a
    /// colour, and one weight a layer for a splat.
    pub fn channels(&self) -> &[Vec<f32>] {
        &self.channels
    }
}

impl Graph {
    fn new(document: Document) -> Self {
        Self { document, evaluator: Evaluator::for_editing(1 << 30) }
    }

    /// Opens a graph file, or a built-in example by its name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        examples::open(path.as_ref()).map(Self::new).map_err(Error)
    }

    /// Reads the text of a graph file. Its import paths are relative to the working folder.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Document::parse(text).map(Self::new).map_err(|problem| Error(problem.in_file("graph")))
    }

    /// Sets a node's parameter to a value written as in a graph file; text needs no quotes.
    pub fn set(&mut self, node: &str, parameter: &str, value: &str) -> Result<(), Error> {
        self.document.set_from_text(node, parameter, value).map_err(Error)
    }

    /// Sets the world's `size`, `resolution` or `seed`, written as in a graph file.
    pub fn set_world(&mut self, setting: &str, value: &str) -> Result<(), Error> {
        crate::node::Setting::typed(value, |value| self.document.set_world(setting, value)).map_err(Error)
    }

    fn sound(&self) -> Result<document::Graph, Error> {
        let graph = document::Graph::new(&self.document);
        let fault = graph.problems().find(|problem| !problem.unfinished).map(|problem| Error(problem.in_file("graph")));
        fault.map_or(Ok(graph), Err)
    }

    /// Evaluates `"node"` or `"node.port"` over the whole world. Only what has changed is computed again.
    pub fn evaluate(&mut self, output: &str) -> Result<Map, Error> {
        let graph = self.sound()?;
        let port = graph
            .through_bypass(graph.port(output).map_err(Error)?)
            .ok_or_else(|| Error(format!("\"{output}\" is bypassed")))?;
        let window = graph.world.grid().whole();
        let outcome = self.evaluator.evaluate(&graph, &[(port, window)], Quality::Final, &Progress::default());
        let value = outcome
            .map_err(|cancelled| Error(cancelled.to_string()))?
            .values
            .remove(0)
            .map_err(|error| Error(error.message))?;
        let planes = match &value {
            Value::Points(_) => {
                return Err(Error(format!("\"{output}\" holds points, not a map; build it to a .csv file")));
            }
            Value::Splat(splat) => splat.weights.iter().collect(),
            _ => value.planes(),
        };
        Ok(Map {
            width: window.width,
            height: window.height,
            channels: planes.iter().map(|plane| plane.to_vec()).collect(),
        })
    }

    /// Writes the files of every terrain and export node into a folder, and returns their paths.
    pub fn build(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let request = Request::into_folder(folder.as_ref().to_owned());
        export::build(&self.sound()?, &request, &Progress::default()).map(|report| report.files).map_err(Error)
    }

    /// Saves the graph. The file is replaced whole or not at all.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.document.save(path.as_ref()).map_err(Error)
    }
}
