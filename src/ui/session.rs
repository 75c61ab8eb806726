//! The open document, its history, and what in it is selected and shown.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::recovery::Unsaved;
use crate::document::{
    Document, EditError, Graph, History, OpenError, Port, Vertex, examples, layout,
};
use crate::eval::LandPorts;
use crate::io::{path, read};
use crate::node::{Record, Setting};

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
    /// The hash of the file at `path`, when it was last opened or saved here.
    on_disk: Option<blake3::Hash>,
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

pub fn is_picture(file: &Path) -> bool {
    read::PICTURE_EXTENSIONS.contains(&path::extension(file).as_str())
}

impl Session {
    fn new(mut document: Document, path: Option<PathBuf>, on_disk: Option<blake3::Hash>) -> Self {
        layout::place_missing(&mut document);
        let graph = Arc::new(Graph::new(&document));
        let mut session = Self {
            history: History::new(document.clone()),
            graph,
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
        if let Some(problem) = session.graph.clone().faults().next() {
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

    pub fn recovered(
        Unsaved {
            document,
            path,
            on_disk,
        }: Unsaved,
    ) -> Self {
        Self {
            saved: None,
            ..Self::new(document, path, on_disk)
        }
    }

    /// A graph file, an example by its name, or a heightmap to import; with none, the default
    /// example.
    pub fn starting_with(graph: Option<&Path>) -> Result<Self, OpenError> {
        match graph {
            None => Ok(Self::untitled(examples::EXAMPLES[0].document())),
            Some(file) if is_heightmap(file) => {
                let mut session = Self::untitled(Document::default());
                session.import(file, [0.0; 2]);
                Ok(session)
            }
            Some(file) if file.is_file() => Self::open(file),
            Some(name) => examples::open(name).map(Self::untitled),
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
            .map_or("Untitled".to_owned(), |name| {
                name.to_string_lossy().into_owned()
            })
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved.as_ref() != Some(self.document())
    }

    pub fn tell(&mut self, text: &str) {
        self.notice = Some(Notice {
            text: text.to_owned(),
            is_error: false,
            since: Instant::now(),
        });
    }

    pub fn warn(&mut self, text: impl std::fmt::Display) {
        let text = text.to_string();
        let mut letters = text.chars();
        let text = letters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(letters)
            .collect();
        self.notice = Some(Notice {
            text,
            is_error: true,
            since: Instant::now(),
        });
    }

    /// Applies an edit, or says why it is refused.
    pub fn edit<T>(
        &mut self,
        edit: impl FnOnce(&mut Document) -> Result<T, EditError>,
    ) -> Option<T> {
        let result = self
            .history
            .edit(edit)
            .inspect_err(|error| self.warn(error))
            .ok()?;
        self.refresh();
        Some(result)
    }

    fn refresh(&mut self) {
        self.graph = Arc::new(Graph::new(self.document()));
        self.selection
            .retain(|name| self.graph.index_of(name).is_some());
        self.pinned
            .take_if(|(name, _)| self.graph.index_of(name).is_none());
        self.selected_frame
            .take_if(|index| *index >= self.history.document().frames.len());
    }

    /// The camera is saved with the graph, but moving it is no edit: it is not undone, and needs no
    /// saving.
    pub fn move_camera(&mut self, settings: &[(&str, Setting)]) {
        let apply = |document: &mut Document| {
            for (key, value) in settings {
                // A camera that has flown past a limit is saved where it last was within it.
                document.set_view(key, value).ok();
            }
        };
        self.history.amend(apply);
        if let Some(saved) = &mut self.saved {
            apply(saved);
        }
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

    /// What a recovery copy must hold, if anything.
    pub fn unsaved(&self) -> Option<Unsaved> {
        let work = || Unsaved {
            document: self.document().clone(),
            path: self.path.clone(),
            on_disk: self.on_disk,
        };
        self.is_unsaved().then(work)
    }

    /// Whether a save would overwrite what another program has written. A file that is gone has
    /// nothing to lose.
    pub fn has_changed_on_disk(&self) -> bool {
        let Some(file) = self.path.as_deref().filter(|file| file.is_file()) else {
            return false;
        };
        let now = Document::read_file(file)
            .ok()
            .map(|bytes| blake3::hash(&bytes));
        now.is_none() || now != self.on_disk
    }

    /// Whether it worked; if not, the session is as it was and says why.
    pub fn save(&mut self, file: &Path) -> bool {
        let mut document = self.document().clone();
        match document.save(file) {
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
        self.tell(&format!("Saved {}", file.display()));
        true
    }

    /// Moves those of some nodes that are old to their newest versions, as one edit.
    pub fn upgrade(&mut self, names: &[String]) {
        let mut old = self.document().upgradable();
        old.retain(|name| names.contains(name));
        let notes = self.edit(|document| {
            let mut notes = Vec::new();
            for name in &old {
                notes.extend(document.upgrade(name)?.iter().map(ToString::to_string));
            }
            Ok(notes)
        });

        let what = match &old[..] {
            [name] => name.clone(),
            _ => format!("{} nodes", old.len()),
        };
        match notes {
            Some(notes) if notes.is_empty() => self.tell(&format!("Upgraded {what}.")),
            Some(notes) => self.warn(format!("Upgraded {what}, but {}.", notes.join("; "))),
            None => {}
        }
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
        self.selected()
            .and_then(Vertex::resolved)
            .map(|resolved| resolved.values.clone())
            .unwrap_or_default()
    }

    /// The output that the views are about: the pinned one, the selected one, or the finished
    /// terrain.
    pub fn shown(&self) -> Option<Port> {
        let chosen = self
            .pinned
            .as_ref()
            .map(|(name, output)| (name, *output))
            .or(self.selection.last().map(|name| (name, self.output)));
        let port = chosen.and_then(|(name, output)| {
            Some(Port {
                node: self.graph.index_of(name)?,
                output,
            })
        });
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

    pub fn land_ports(&self) -> LandPorts {
        let port = self.before().filter(|_| self.show_before).or(self.shown());
        port.map(|port| LandPorts::of(&self.graph, port))
            .unwrap_or_default()
    }

    pub fn import(&mut self, file: &Path, position: [f32; 2]) {
        let added = self.edit(|document| {
            let name = document.add(
                document
                    .registry
                    .newest("import")
                    .expect("import is registered"),
                position,
            )?;
            let relative = path::relative_to(&document.folder, file);
            document
                .set(&name, "path", &relative.as_str().into())
                .map(|()| name)
        });
        self.select(added.into_iter().collect());
    }
}
