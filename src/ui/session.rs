//! The open document, its history, and what in it is selected and shown.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crate::document::{Document, Graph, History, Port, Vertex, examples, layout};
use crate::eval::LandPorts;
use crate::io::{path, read};
use crate::node::{Record, Setting};
use crate::nodes;

pub struct Notice {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
}

pub struct Session {
    history: History,
    graph: Arc<Graph>,
    /// As it is on disk, or as it was opened. `None` for recovered work.
    saved: Option<Document>,
    pub path: Option<PathBuf>,
    /// The last is the one in the inspector.
    pub selection: Vec<String>,
    pub selected_frame: Option<usize>,
    /// Which output of the selected node is shown.
    pub output: usize,
    /// A node and output that stay in view whatever is selected.
    pub pinned: Option<(String, usize)>,
    /// Shows what goes into the shown node, in place of what comes out.
    pub show_before: bool,
    pub notice: Option<Notice>,
}

pub fn is_heightmap(file: &Path) -> bool {
    read::EXTENSIONS.contains(&path::extension(file).as_str())
}

impl Session {
    pub fn new(mut document: Document, path: Option<PathBuf>) -> Self {
        layout::place_missing(&mut document);
        let graph = Arc::new(Graph::new(&document));
        let mut session = Self {
            history: History::new(document.clone()),
            graph,
            saved: Some(document),
            path,
            selection: Vec::new(),
            selected_frame: None,
            output: 0,
            pinned: None,
            show_before: false,
            notice: None,
        };
        if let Some(problem) = session.graph.clone().problems().find(|problem| !problem.unfinished) {
            session
                .warn(&format!("Opened with faults, which are kept as they are: {}", problem.in_file(&session.name())));
        }
        session
    }

    pub fn recovered(document: Document, path: Option<PathBuf>) -> Self {
        Self { saved: None, ..Self::new(document, path) }
    }

    /// A graph file, an example by its name, or a heightmap to import; with none, the default example.
    pub fn starting_with(graph: Option<&Path>) -> Result<Self, String> {
        match graph {
            None => Ok(Self::new(examples::EXAMPLES[0].document(), None)),
            Some(file) if is_heightmap(file) => {
                let mut session = Self::new(Document::default(), None);
                session.import(file, [0.0; 2]);
                Ok(session)
            }
            Some(graph) => {
                Ok(Self::new(examples::open(graph)?, examples::named(graph).is_none().then(|| graph.to_owned())))
            }
        }
    }

    pub fn document(&self) -> &Document {
        self.history.document()
    }

    pub fn graph(&self) -> &Arc<Graph> {
        &self.graph
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn name(&self) -> String {
        self.path
            .as_deref()
            .and_then(Path::file_name)
            .map_or("Untitled".to_owned(), |name| name.to_string_lossy().into_owned())
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(self.document())
    }

    pub fn tell(&mut self, text: &str) {
        self.notice = Some(Notice { text: text.to_owned(), is_error: false, since: Instant::now() });
    }

    pub fn warn(&mut self, text: &str) {
        let mut letters = text.chars();
        let text = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        self.notice = Some(Notice { text, is_error: true, since: Instant::now() });
    }

    /// Applies an edit, or says why it is refused.
    pub fn edit<T>(&mut self, edit: impl FnOnce(&mut Document) -> Result<T, String>) -> Option<T> {
        let result = self.history.edit(edit).inspect_err(|reason| self.warn(reason)).ok()?;
        self.refresh();
        Some(result)
    }

    fn refresh(&mut self) {
        self.graph = Arc::new(Graph::new(self.document()));
        self.selection.retain(|name| self.graph.index_of(name).is_some());
        self.pinned.take_if(|(name, _)| self.graph.index_of(name).is_none());
        self.selected_frame.take_if(|index| *index >= self.history.document().frames.len());
    }

    /// The camera is saved with the graph, but moving it is no edit: it is not undone, and needs no saving.
    pub fn move_camera(&mut self, settings: &[(&str, Setting)]) {
        let apply =
            |document: &mut Document| settings.iter().for_each(|(key, value)| drop(document.set_view(key, value)));
        self.history.amend(apply);
        self.saved.iter_mut().for_each(apply);
    }

    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    pub fn undo(&mut self) {
        self.history.undo();
        self.refresh();
    }

    pub fn redo(&mut self) {
        self.history.redo();
        self.refresh();
    }

    /// Whether it worked; if not, the session is as it was and says why.
    pub fn save(&mut self, file: &Path) -> bool {
        let mut document = self.document().clone();
        if let Err(reason) = document.save(file) {
            self.warn(&format!("Not saved: {reason}"));
            return false;
        }
        self.history.amend(|state| *state = state.moved_to(&document.folder));
        (self.saved, self.path) = (Some(document), Some(file.to_owned()));
        self.refresh();
        self.tell(&format!("Saved {}", file.display()));
        true
    }

    pub fn select(&mut self, names: Vec<String>) {
        if names.last() != self.selection.last() {
            (self.output, self.show_before) = (0, false);
        }
        (self.selection, self.selected_frame) = (names, None);
    }

    pub fn selected(&self) -> Option<&Vertex> {
        Some(&self.graph[self.graph.index_of(self.selection.last()?)?])
    }

    /// The valid settings of the selected node.
    pub fn selected_values(&self) -> Record {
        self.selected().and_then(Vertex::resolved).map(|resolved| resolved.values.clone()).unwrap_or_default()
    }

    /// The output that the views are about: the pinned one, the selected one, or the finished terrain.
    pub fn shown(&self) -> Option<Port> {
        let chosen = self
            .pinned
            .as_ref()
            .map(|(name, output)| (name, *output))
            .or(self.selection.last().map(|name| (name, self.output)));
        let port = chosen.and_then(|(name, output)| Some(Port { node: self.graph.index_of(name)?, output }));
        port.map(|port| Port { output: port.output.min(self.graph[port.node].kinds.len().saturating_sub(1)), ..port })
            .or(LandPorts::default_port(&self.graph))
    }

    /// What goes into the node that is being edited.
    pub fn before(&self) -> Option<Port> {
        self.graph[self.shown()?.node].sources.first().copied().flatten()
    }

    pub fn land_ports(&self) -> LandPorts {
        let port = self.before().filter(|_| self.show_before).or(self.shown());
        port.map(|port| LandPorts::of(&self.graph, port)).unwrap_or_default()
    }

    pub fn import(&mut self, file: &Path, position: [f32; 2]) {
        let added = self.edit(|document| {
            let name = document.add(nodes::find("import").expect("import is registered"), position)?;
            let relative = path::relative_to(&document.folder, file);
            document.set(&name, "path", &relative.as_str().into()).map(|()| name)
        });
        self.select(added.into_iter().collect());
    }
}
