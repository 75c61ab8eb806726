//! What a session holds, and how it is edited, saved and shown.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_kinds::is_heightmap;
use crate::document::{
    Document, EditError, Graph, History, NodeIndex, OpenError, Port, PortPath, Problem,
    ProblemKind, Scope, Snapshot, Vertex, examples, layout,
};
use crate::eval::LandPorts;
use crate::io::WriteError;
use crate::node::{Record, Setting};
use crate::platform::{self, Instant, fs};
use crate::ui::recovery::Unsaved;

pub struct Notice {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
    /// Whether it is about an edit, and so is out of date after the next.
    pub(super) is_refusal: bool,
}

pub struct Session {
    history: History,
    graph: Arc<Graph>,
    /// The uses of groups that have been entered, from the outermost.
    pub(super) inside: Vec<String>,
    /// The last of those.
    scope: Scope,
    /// The document with its group entered.
    entered: Document,
    /// Whether the view was pinned only so that it stays as a group is entered.
    pub(super) is_pinned_by_entering: bool,
    /// As it is on disk, or as it was opened. `None` for recovered work.
    saved: Option<Document>,
    pub path: Option<PathBuf>,
    /// The hash of the file at `path`, when it was last opened or saved here.
    on_disk: Option<blake3::Hash>,
    /// The last is the one in the inspector.
    pub selection: Vec<String>,
    pub selected_frame: Option<usize>,
    /// Which output of the selected node is shown.
    pub output: usize,
    /// The path of a node, and an output, that stay in view whatever is selected.
    pub pinned: Option<(String, usize)>,
    /// Shows what goes into the shown node, in place of what comes out.
    pub show_before: bool,
    pub notice: Option<Notice>,
    /// The snapshot that the views show beside the present.
    pub compared: Option<Snapshot>,
    /// An import whose file the world should be fitted to, once that has been read.
    pub import_to_fit: Option<String>,
    /// The columns and rows of the selected import's file, while a part of it is to be dragged out.
    pub cutting: Option<[usize; 2]>,
    /// The hosts that the user has been asked about, and has not allowed.
    pub refused_hosts: Vec<String>,
}

impl Session {
    fn new(mut document: Document, path: Option<PathBuf>, on_disk: Option<blake3::Hash>) -> Self {
        layout::place_missing(&mut document);
        let graph = Arc::new(Graph::new(&document));
        let mut session = Self {
            history: History::new(document.clone()),
            graph,
            inside: Vec::new(),
            scope: None,
            entered: document.clone(),
            is_pinned_by_entering: false,
            compared: None,
            import_to_fit: None,
            cutting: None,
            refused_hosts: Vec::new(),
            saved: Some(document),
            path,
            on_disk,
            selection: Vec::new(),
            selected_frame: None,
            output: 0,
            pinned: None,
            show_before: false,
            notice: None,
        };
        // A host is asked about.
        let is_fault =
            |problem: &&Problem| !matches!(problem.kind, ProblemKind::HostNotAllowed { .. });
        if let Some(problem) = session.graph.clone().faults().find(is_fault) {
            session.warn(format!(
                "Opened with faults, which are kept as they are: {}",
                problem.in_file(&session.name())
            ));
        }
        session
    }

    pub fn untitled(document: Document) -> Self {
        Self::new(document, None, None)
    }

    pub fn open(file: &Path) -> Result<Self, OpenError> {
        let bytes = Document::read_file(file)?;
        let document = Document::from_file(file, &bytes)?;
        Ok(Self::new(
            document,
            Some(file.to_owned()),
            Some(blake3::hash(&bytes)),
        ))
    }

    /// With work that was saved.
    pub fn resumed(work: Unsaved) -> Self {
        Self::new(work.document, work.path, work.on_disk)
    }

    pub fn recovered(work: Unsaved) -> Self {
        Self {
            saved: None,
            ..Self::resumed(work)
        }
    }

    /// A graph file, an example by its name, or a heightmap to import; with none, the default
    /// example.
    pub fn starting_with(graph: Option<&Path>) -> Result<Self, OpenError> {
        match graph {
            None => Ok(Self::untitled(examples::EXAMPLES[0].document())),
            Some(file) if is_heightmap(file) => {
                let mut session = Self::untitled(Document::default());
                session.import(&[file], [0.0; 2]);
                Ok(session)
            }
            Some(file) if fs::is_file(file) => Self::open(file),
            Some(name) => examples::open(name).map(Self::untitled),
        }
    }

    /// With the open group entered, if there is one.
    pub fn document(&self) -> &Document {
        &self.entered
    }

    /// The use of a group that is open.
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// One of the nodes on the canvas.
    pub fn find(&self, name: &str) -> Option<NodeIndex> {
        self.graph.member(self.scope, name)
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
            .map_or("Untitled".to_owned(), |name| {
                name.to_string_lossy().into_owned()
            })
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(self.history.document())
    }

    /// Applies an edit, or says why it is refused.
    pub fn edit<T>(
        &mut self,
        edit: impl FnOnce(&mut Document) -> Result<T, EditError>,
    ) -> Option<T> {
        let group = self.entered.entered_group().map(str::to_owned);
        let result = self
            .history
            .edit(|document| document.within(group.as_deref(), edit));
        match &result {
            Ok(_) => {
                self.notice.take_if(|notice| notice.is_refusal);
                self.refresh();
            }
            Err(error) => {
                self.warn(error);
                if let Some(notice) = &mut self.notice {
                    notice.is_refusal = true;
                }
            }
        }
        result.ok()
    }

    fn refresh(&mut self) {
        self.graph = Arc::new(Graph::new(self.history.document()));
        self.pinned
            .take_if(|(path, _)| self.graph.index_of(path).is_none());
        self.find_scope();
        self.compared
            .take_if(|snapshot| !self.entered.snapshots.contains(snapshot));
    }

    /// Follows [`Self::inside`] for as far as it still leads.
    pub(super) fn find_scope(&mut self) {
        self.scope = None;
        for depth in 0..self.inside.len() {
            let Some(node) = self
                .find(&self.inside[depth])
                .filter(|&node| self.graph[node].expansion.is_some())
            else {
                self.inside.truncate(depth);
                break;
            };
            self.scope = Some(node);
        }
        if self.scope.is_none() && std::mem::take(&mut self.is_pinned_by_entering) {
            self.pinned = None;
        }

        let group = self.scope.and_then(|node| self.graph[node].entry.group());
        self.entered = self.history.document().entered(group);
        self.selection
            .retain(|name| self.entered.node(name).is_some());
        self.selected_frame
            .take_if(|index| *index >= self.entered.frames.len());
    }

    /// The camera is saved with the graph, but moving it is no edit: it is not undone, and needs no
    /// saving.
    pub fn move_camera(&mut self, settings: &[(&str, Setting)]) {
        self.amend(|document| {
            for (key, value) in settings {
                // A camera that has flown past a limit is saved where it last was within it.
                document.set_view(key, value).ok();
            }
        });
    }

    /// Lets the graph read from another computer. That is no edit, so undo does not take it back.
    pub fn allow_host(&mut self, host: &str) {
        self.amend(|document| document.allowed_hosts.add(host));
        self.refresh();
    }

    /// Makes a change in every state of the document, so that it is neither undone nor unsaved.
    fn amend(&mut self, change: impl Fn(&mut Document)) {
        self.history.amend(&change);
        change(&mut self.entered);
        if let Some(saved) = &mut self.saved {
            change(saved);
        }
    }

    /// Whether an edit has been made that more of the same drag may follow.
    pub fn is_in_gesture(&self) -> bool {
        self.history.is_in_gesture()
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

    pub fn work(&self) -> Unsaved {
        Unsaved {
            document: self.history.document().clone(),
            path: self.path.clone(),
            on_disk: self.on_disk,
        }
    }

    /// What a recovery copy must hold, if anything.
    pub fn unsaved(&self) -> Option<Unsaved> {
        self.is_unsaved().then(|| self.work())
    }

    /// Whether a save would overwrite what another program has written. A file that is gone has
    /// nothing to lose.
    pub fn has_changed_on_disk(&self) -> bool {
        let Some(file) = self.path.as_deref().filter(|file| fs::is_file(file)) else {
            return false;
        };
        let now = Document::read_file(file)
            .ok()
            .map(|bytes| blake3::hash(&bytes));
        now.is_none() || now != self.on_disk
    }

    /// Whether it worked; if not, the session is as it was and says why.
    pub fn save(&mut self, file: &Path) -> bool {
        let mut document = self.history.document().clone();
        let saved = document.save(file).and_then(|text| {
            platform::hand_over(file).map_err(WriteError::at(file))?;
            Ok(text)
        });
        match saved {
            Ok(text) => self.on_disk = Some(blake3::hash(text.as_bytes())),
            Err(error) => {
                self.warn(format!("Not saved: {error}"));
                return false;
            }
        }

        self.history
            .amend(|state| *state = state.moved_to(&document.folder));
        self.saved = Some(document);
        self.path = Some(file.to_owned());
        self.refresh();
        self.tell(&platform::handed_over_text(file));
        true
    }

    pub fn select(&mut self, names: Vec<String>) {
        if names.last() != self.selection.last() {
            (self.output, self.show_before) = (0, false);
            self.cutting = None;
        }
        (self.selection, self.selected_frame) = (names, None);
    }

    pub fn select_frame(&mut self, index: usize) {
        self.select(Vec::new());
        self.selected_frame = Some(index);
    }

    /// Collapses a frame, or opens it.
    pub fn toggle_frame(&mut self, index: usize) {
        self.edit(|document| {
            layout::set_collapsed(document, index, document.frames[index].collapsed.is_none());
            Ok(())
        });
        self.select_frame(index);
    }

    pub fn toggle_pin(&mut self) {
        self.is_pinned_by_entering = false;
        self.pinned = match self.pinned {
            Some(_) => None,
            None => self
                .shown()
                .map(|port| (self.graph[port.node].path.to_string(), port.output)),
        };
    }

    pub fn selected(&self) -> Option<&Vertex> {
        Some(&self.graph[self.find(self.selection.last()?)?])
    }

    /// The valid settings of the selected node.
    pub fn selected_values(&self) -> Record {
        self.selected()
            .and_then(Vertex::resolved)
            .map(|resolved| resolved.values.clone())
            .unwrap_or_default()
    }

    /// The output that the views are about: the pinned one, the selected one, or the finished
    /// terrain.
    pub fn shown(&self) -> Option<Port> {
        let port = match (&self.pinned, self.selection.last()) {
            (Some((path, output)), _) => self.graph.index_of(path).map(|node| Port {
                node,
                output: *output,
            }),
            (None, Some(name)) => self.find(name).map(|node| Port {
                node,
                output: self.output,
            }),
            (None, None) => self.scope.map(|node| Port { node, output: 0 }),
        };
        port.map(|port| Port {
            output: port
                .output
                .min(self.graph[port.node].kinds.len().saturating_sub(1)),
            ..port
        })
        .or(LandPorts::default_port(&self.graph))
    }

    /// What goes into the node that is being edited.
    pub fn before(&self) -> Option<Port> {
        self.graph[self.shown()?.node]
            .sources
            .first()
            .copied()
            .flatten()
    }

    /// What the views show, now that [`Self::show_before`] has had its say.
    fn in_view(&self) -> Option<Port> {
        self.before().filter(|_| self.show_before).or(self.shown())
    }

    /// The same, for a worker.
    pub fn shown_path(&self) -> Option<PortPath> {
        self.in_view().map(|port| self.graph.path_of(port))
    }

    pub fn land_ports(&self) -> LandPorts {
        self.in_view()
            .map(|port| LandPorts::of(&self.graph, port))
            .unwrap_or_default()
    }
}
