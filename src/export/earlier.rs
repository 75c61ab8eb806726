//! The packages that a build finds in its folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::BuildPlan;
use super::manifest::{INSTRUCTIONS_FILE, MANIFEST_FILE};
use super::plan::leads_outside;
use crate::document::Graph;
use crate::io::transaction::Transaction;
use crate::io::{WriteError, atomic, path, text};
use crate::platform::fs;

/// The start of the name of a manifest that has been set aside.
const SET_ASIDE: &str = ".orograph-replaced-";
/// Enough for the most tiles, each with every file.
const MAX_MANIFEST_BYTES: u64 = 1 << 29;

/// As much of a manifest as every release has written, or can do without.
#[derive(Deserialize)]
struct Listing {
    generator: String,
    graph: Option<String>,
    subfolder: Option<String>,
    fingerprint: Option<String>,
    files: Vec<Listed>,
}

#[derive(Deserialize)]
struct Listed {
    path: String,
}

pub struct EarlierPackage {
    pub folder: PathBuf,
    /// As its manifest names it, if that does.
    pub graph: Option<String>,
    pub fingerprint: Option<String>,
    /// Whether it is known to be of the graph that is being built.
    pub is_own: bool,
    /// Whether it is still where a build into the folder above put it. A copy or a renamed one is
    /// the user's.
    in_subfolder: bool,
    manifest: PathBuf,
    /// What it lists, within its folder.
    files: Vec<PathBuf>,
    folded_files: HashSet<String>,
}

impl EarlierPackage {
    /// `None` for a file that is not a manifest of ours.
    fn read(manifest: &Path, plan: &BuildPlan) -> Option<Self> {
        let bytes = atomic::read(manifest, MAX_MANIFEST_BYTES).ok()?;
        let listing: Listing = serde_json::from_str(&text::decode(&bytes)).ok()?;
        if !listing.generator.starts_with("Orograph") {
            return None;
        }

        let folder = manifest.parent()?.to_owned();
        let own_name = plan
            .request
            .origin
            .as_ref()
            .map(|origin| origin.name_from(&folder));
        let inside = |file: &Listed| Some(folder.join(path::confined(&file.path).ok()?));
        let mut files: Vec<PathBuf> = listing.files.iter().filter_map(inside).collect();

        // A hidden list may outlive its files, and the user may since have used their names.
        if !manifest.ends_with(MANIFEST_FILE) {
            let modified = |file: &Path| fs::metadata(file).and_then(|facts| facts.modified()).ok();
            let listed_at = modified(manifest);
            files.retain(|file| modified(file) <= listed_at);
        }
        let is_known = |fingerprint: &String| plan.request.own_packages.contains(fingerprint);

        Some(Self {
            is_own: (own_name.is_some() && own_name == listing.graph)
                || listing.fingerprint.as_ref().is_some_and(is_known),
            graph: listing.graph,
            fingerprint: listing.fingerprint,
            in_subfolder: listing.subfolder.is_some_and(|name| folder.ends_with(name)),
            manifest: manifest.to_owned(),
            folded_files: files.iter().map(|file| folded(file)).collect(),
            files,
            folder,
        })
    }

    /// Whose it is, in words that follow "holds" or "replaced".
    pub fn description(&self) -> String {
        match &self.graph {
            Some(graph) => format!("the package of another graph, \"{}\"", graph.escape_debug()),
            None => "a package that does not name its graph".to_owned(),
        }
    }

    pub(super) fn lists_any(&self, paths: &HashSet<String>) -> bool {
        !self.folded_files.is_disjoint(paths)
    }

    pub(super) fn is_set_aside(&self) -> bool {
        self.manifest
            .file_name()
            .is_some_and(|name| name != MANIFEST_FILE)
    }

    /// Hides the manifest, and removes the import steps, which would soon be wrong.
    pub(super) fn set_aside(&mut self, transaction: &mut Transaction) -> Result<(), WriteError> {
        let subject = format!("{:?} {:?}", self.fingerprint, self.files);
        let hash = blake3::hash(subject.as_bytes()).to_hex();
        let aside = self.folder.join(format!("{SET_ASIDE}{}.json", &hash[..16]));

        // Another tile's job may have been first, which is no failure.
        transaction.rename(&self.manifest, &aside)?;
        self.manifest = aside;
        transaction.remove(&self.folder.join(INSTRUCTIONS_FILE))
    }

    /// Removes it, but for the files in `kept`, which are real paths. Returns how many of its files
    /// went, and a note for each that would not.
    pub(super) fn remove(&self, kept: &HashSet<PathBuf>) -> (usize, Vec<String>) {
        let mut removed = 0;
        let mut notes = Vec::new();
        for file in &self.files {
            let is_leftover = fs::is_file(file) && !kept.contains(&path::real(file));
            if is_leftover && !leads_outside(&self.folder, file) {
                match fs::remove_file(file) {
                    Ok(()) => removed += 1,
                    Err(cause) => notes.push(format!("cannot remove {}: {cause}", file.display())),
                }
            }
        }

        // The list stays for as long as there is something on it to remove.
        if notes.is_empty() && self.is_set_aside() {
            fs::remove_file(&self.manifest).ok();
        }
        if self.in_subfolder {
            // This fails, as it should, if anything else is in the folder.
            fs::remove_dir(&self.folder).ok();
        }
        (removed, notes)
    }
}

/// A path in the form in which it is compared: absolute, and in lower case, since most file systems
/// ignore letter case.
pub(super) fn folded(path: &Path) -> String {
    path::absolute(path).to_string_lossy().to_lowercase()
}

impl BuildPlan {
    /// The packages that this build replaces. One in a subfolder counts only if a build into this
    /// folder put it there, or this build writes there. A build of single files replaces only a
    /// package that it would spoil.
    pub fn earlier_packages(&self) -> Vec<EarlierPackage> {
        let written: HashSet<String> = self.paths().iter().map(|path| folded(path)).collect();
        let mut folders = vec![self.folder.clone()];
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            }
        }
        folders.sort();

        let mut packages = Vec::new();
        for manifest in folders.iter().flat_map(|folder| manifests_in(folder)) {
            let Some(package) = EarlierPackage::read(&manifest, self) else {
                continue;
            };
            let belongs_here = package.folder == self.folder || package.in_subfolder;
            if (belongs_here && !self.packages.is_empty()) || package.lists_any(&written) {
                packages.push(package);
            }
        }
        packages
    }

    /// Each `manifest.json` that this build would overwrite, and that is not one of ours.
    pub fn foreign_manifests(&self) -> Vec<PathBuf> {
        let manifests = self.packages.iter().map(|package| package.manifest_path());
        manifests
            .filter(|path| fs::is_file(path) && EarlierPackage::read(path, self).is_none())
            .collect()
    }

    /// The real path of all that must outlast the build: what it writes, and what its graph reads.
    pub(super) fn files_to_keep(&self, graph: &Graph) -> HashSet<PathBuf> {
        let mut files = self.paths();
        for (_, vertex) in graph.vertices() {
            files.extend(graph.files_read(vertex));
        }
        files.iter().map(|file| path::real(file)).collect()
    }
}

/// The manifest of a folder, and any that have been set aside there.
fn manifests_in(folder: &Path) -> Vec<PathBuf> {
    let mut manifests = vec![folder.join(MANIFEST_FILE)];
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(SET_ASIDE) {
            manifests.push(entry.path());
        }
    }
    manifests
}
