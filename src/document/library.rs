//! Groups that are kept outside any graph: those that are built in, and the user's own.
//!
//! Each is an ordinary graph file that defines the group and uses it. A graph that takes one gets a
//! copy, and so stays one file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::variables::add_dependencies;
use super::{Document, EditError, Entry, OpenError, layout};
use crate::io::{WriteError, atomic, path};
use crate::platform::fs;

macro_rules! built_in {
    ($($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../groups/", $name, ".oro")))),+]
    };
}

/// The name of each, and its file.
pub const BUILT_IN: &[(&str, &str)] = built_in!(
    "eroded_mountains",
    "rolling_hills",
    "terraced_cliffs",
    "coastline",
    "river_basin",
    "lake_district",
    "dune_field",
    "crater_field",
    "patchy_mask",
    "cliff_mask",
    "snow_cap",
    "natural_cover"
);

/// A group, in the document that defines it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LibraryGroup {
    pub name: String,
    pub document: Arc<Document>,
}

impl LibraryGroup {
    /// The group that is named as the file is, or else its last, which may use the others.
    fn of(document: Document, stem: &str) -> Option<Self> {
        let names = || document.groups().map(|(name, _)| name);
        let name = names()
            .find(|name| path::file_name_part(name) == stem)
            .or(names().last())?;
        Some(Self {
            name: name.to_owned(),
            document: Arc::new(document.entered(None)),
        })
    }

    pub fn description(&self) -> &str {
        &self.document.groups[self.name.as_str()].description
    }
}

pub fn built_in() -> Vec<LibraryGroup> {
    let read = |&(name, text): &(&str, &str)| LibraryGroup::of(Document::parse(text).ok()?, name);
    BUILT_IN
        .iter()
        .map(|file| read(file).expect("a test opens each"))
        .collect()
}

/// The groups in a folder, by name, and why any of its files could not be read.
pub fn read_folder(folder: &Path) -> (Vec<LibraryGroup>, Vec<OpenError>) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<PathBuf> = entries
        .map(|entry| entry.path())
        .filter(|file| path::extension(file) == "oro")
        .collect();
    files.sort();

    let mut groups = Vec::new();
    let mut errors = Vec::new();
    for file in files {
        match Document::open(&file) {
            Ok(document) => groups.extend(LibraryGroup::of(
                document,
                &file.file_stem().unwrap_or_default().to_string_lossy(),
            )),
            Err(error) => errors.push(error),
        }
    }
    (groups, errors)
}

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// Writes one of a document's groups into a library's folder, and returns the file. An earlier one
/// of that name is kept beside it, as `.bak`.
pub fn save(folder: &Path, document: &Document, group: &str) -> Result<PathBuf, SaveError> {
    let mut alone = document.group_alone(group)?;
    let file = folder.join(format!("{}.oro", path::file_name_part(group)));
    fs::create_dir_all(folder).map_err(WriteError::at(folder))?;
    if let Ok(earlier) = Document::read_file(&file) {
        atomic::write(&file.with_extension("bak"), &earlier)?;
    }
    alone.save(&file)?;
    Ok(file)
}

impl Document {
    /// A document of one group and one use of it. The graph's variables that it reads become its own,
    /// so that it gives the same in any other graph.
    fn group_alone(&self, name: &str) -> Result<Self, EditError> {
        let mut whole = self.entered(None);
        whole
            .group(name)
            .ok_or_else(|| EditError::NoGroup(name.to_owned()))?;
        whole.nodes.clear();
        whole
            .nodes
            .insert("example".into(), Arc::new(Entry::use_of(name)));
        let mut alone = whole.excerpt(&["example".to_owned()]);

        let of_graph = alone.variables(None);
        let groups: Vec<String> = alone.groups().map(|(name, _)| name.to_owned()).collect();
        for group in &groups {
            let mut used = alone.names_from_graph(group);
            add_dependencies(&of_graph, &mut used);
            let needed = of_graph
                .iter()
                .filter(|variable| used.contains(&variable.name.to_lowercase()));
            for (index, variable) in needed.enumerate() {
                let own = alone.variables_mut(Some(group))?;
                if own.index_of(&variable.name).is_none() {
                    own.values.shift_insert(
                        index.min(own.values.len()),
                        variable.name.clone(),
                        variable.to_setting(),
                    );
                }
            }
        }
        alone.variables.values.clear();
        Ok(alone)
    }

    /// Copies a group into the document, unless it has that one. Returns the name that it has here.
    pub fn adopt(&mut self, group: &LibraryGroup) -> Result<String, EditError> {
        let mut part = group.document.group_alone(&group.name)?;
        if part.folder != Path::new("") {
            part = part.moved_to(&self.folder);
        }
        layout::place_missing(&mut part);
        self.adopt_groups(&mut part)?;
        Ok(part
            .entry("example")?
            .group()
            .expect("it is a use")
            .to_owned())
    }
}
