//! The library's supported surface.

use std::path::{Path, PathBuf};

use crate::document::{self, Document, examples};
use crate::eval::{Evaluator, Quality};
use crate::export::{self, GraphOrigin, Request};
use crate::field::Progress;
use crate::node::{Setting, Value};

/// What went wrong, in words for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn new(cause: impl std::error::Error) -> Self {
        Self(cause.to_string())
    }
}

const CACHE_BYTES: usize = 1 << 30;

/// A terrain graph, with a cache of what has been evaluated from it.
pub struct Graph {
    document: Document,
    origin: Option<GraphOrigin>,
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

    /// Row after row from the north: metres for a height, 0 to 1 for a mask, linear red, green and
    /// blue for a colour, and one weight a layer for a splat.
    pub fn channels(&self) -> &[Vec<f32>] {
        &self.channels
    }
}

impl Graph {
    fn new(document: Document, origin: Option<GraphOrigin>) -> Self {
        Self {
            document,
            origin,
            evaluator: Evaluator::for_editing(CACHE_BYTES),
        }
    }

    /// Opens a graph file, or a built-in example by its name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let document = examples::open(path.as_ref()).map_err(Error::new)?;
        Ok(Self::new(document, Some(GraphOrigin::of(path.as_ref()))))
    }

    /// Reads the text of a graph file. Its import paths are relative to the working folder.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let document = Document::parse(text).map_err(|problem| Error(problem.in_file("graph")))?;
        Ok(Self::new(document, None))
    }

    /// Sets a node's parameter to a value written as in a graph file; text needs no quotes.
    pub fn set(&mut self, node: &str, parameter: &str, value: &str) -> Result<(), Error> {
        self.document.allowed_hosts.add_host_in(value);
        self.document
            .set_from_text(node, parameter, value)
            .map_err(Error::new)
    }

    /// Lets the graph read files on another computer, as `//host/share/map.tif`. Without this, only
    /// a host that is named in [`Self::set`] or in `OROGRAPH_ALLOW_HOSTS`, or that the graph was
    /// opened from, is contacted.
    pub fn allow_host(&mut self, host: &str) {
        self.document.allowed_hosts.add(host);
    }

    /// Sets the world's `size`, `resolution` or `seed`, written as in a graph file.
    pub fn set_world(&mut self, setting: &str, value: &str) -> Result<(), Error> {
        Setting::typed(value, |value| self.document.set_world(setting, value)).map_err(Error::new)
    }

    /// Sets one of the graph's variables to a value or a formula, written as in a graph file.
    pub fn set_variable(&mut self, name: &str, value: &str) -> Result<(), Error> {
        self.document
            .set_variable_from_text(name, value)
            .map_err(Error::new)
    }

    /// The name of each of the graph's variables, and its value written as in a graph file.
    pub fn variables(&self) -> Vec<(String, String)> {
        let bindings = self.document.bindings();
        let variables = self.document.variables(None).into_iter();
        variables
            .filter_map(|variable| {
                Some((
                    variable.name.clone(),
                    bindings.get(&variable.name)?.to_string(),
                ))
            })
            .collect()
    }

    fn sound(&self) -> Result<document::Graph, Error> {
        let graph = document::Graph::new(&self.document);
        if let Some(fault) = graph.faults().next() {
            return Err(Error(fault.in_file("graph")));
        }
        Ok(graph)
    }

    /// Evaluates `"node"` or `"node.port"` over the whole world. Only what has changed is computed
    /// again.
    pub fn evaluate(&mut self, output: &str) -> Result<Map, Error> {
        let graph = self.sound()?;
        let window = graph.world.grid().whole();
        let wants = [(graph.supplier(output).map_err(Error::new)?, window)];

        let outcome = self
            .evaluator
            .evaluate(&graph, &wants, Quality::Final, &Progress::default());
        let value = outcome
            .map_err(Error::new)?
            .values
            .remove(0)
            .map_err(Error::new)?;
        let planes = match &value {
            Value::Points(_) => {
                return Err(Error(format!(
                    "\"{output}\" holds points, not a map; build it to a .csv file"
                )));
            }
            Value::Splat(splat) => splat.weights.iter().collect(),
            _ => value.planes(),
        };

        let channels = planes.iter().map(|plane| plane.to_vec()).collect();
        Ok(Map {
            width: window.width,
            height: window.height,
            channels,
        })
    }

    /// Writes the files of every terrain and export node into a folder, and returns their paths. A
    /// package that was there is replaced, and what is left of it removed.
    pub fn build(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let request = Request {
            origin: self.origin.clone(),
            ..Request::into_folder(folder.as_ref().to_owned())
        };
        let report = export::build(&self.sound()?, &request, &Progress::default());
        Ok(report.map_err(Error::new)?.files)
    }

    /// Saves the graph. The file is replaced whole or not at all.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.document.save(path.as_ref()).map_err(Error::new)?;
        self.origin = Some(GraphOrigin::of(path.as_ref()));
        Ok(())
    }
}
