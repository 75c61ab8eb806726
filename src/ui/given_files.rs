//! What the editor does with files that are dropped on it, or chosen in a dialog.

use std::path::{Path, PathBuf};

use super::app::{Departure, Editor};
use super::arrivals::{self, Placed};
use super::dialogs::file::Purpose;
use super::inspector::FileSlot;
use super::session::{is_graph, is_heightmap, is_picture};
use crate::platform::{ABILITIES, fs};

/// A folder counts, for the tiles in it.
fn heightmaps_among(files: &[PathBuf]) -> Vec<&Path> {
    let all = files.iter().map(PathBuf::as_path);
    all.filter(|file| is_heightmap(file) || fs::is_dir(file))
        .collect()
}

/// The heightmaps, or else the first, since the user has said that it is to be read.
fn main_ones(files: &[PathBuf]) -> Vec<&Path> {
    let mut main = heightmaps_among(files);
    if main.is_empty() {
        main.extend(files.first().map(PathBuf::as_path));
    }
    main
}

/// One of them. A browser can be given a graph's subfolders only with the folder that holds it, so there
/// it may lie in that.
fn graph_among(files: &[PathBuf]) -> Option<PathBuf> {
    let inside = files
        .iter()
        .filter(|_| !ABILITIES.has_folders)
        .flat_map(fs::read_dir)
        .flatten()
        .flatten();
    let inside = inside
        .map(|entry| entry.path())
        .filter(|file| is_graph(file))
        .min();
    files.iter().find(|file| is_graph(file)).cloned().or(inside)
}

impl Editor {
    /// A desktop's files stay where they are.
    fn place(&mut self, files: Vec<PathBuf>) -> Placed {
        if ABILITIES.has_folders || files.is_empty() {
            return Placed {
                missed: Vec::new(),
                others: files,
            };
        }

        let mut in_use = self.session.graph().all_files_read();
        in_use.extend(self.session.path.clone());
        let placed = arrivals::place(&files, Path::new(""), &in_use).unwrap_or_else(|cause| {
            self.session
                .warn(format!("The files cannot be kept: {cause}"));
            Placed::default()
        });
        if !placed.missed.is_empty() {
            self.session
                .tell("The graph was looking for that, and now reads it.");
            self.preview.start_over();
        }
        placed
    }

    pub(super) fn use_dropped(&mut self, files: Vec<PathBuf>) {
        let mut files = self.place(files).others;
        let slot = FileSlot::for_photograph(&self.session);
        if let Some(slot) = slot.filter(|_| graph_among(&files).is_none()) {
            for photograph in files.extract_if(.., |file| is_picture(file)) {
                slot.fill(&mut self.session, &photograph);
            }
        }
        self.open_or_import(&files);
    }

    /// There is at least one.
    pub(super) fn use_chosen(&mut self, purpose: Purpose, files: Vec<PathBuf>) {
        match purpose {
            Purpose::Save => self.save(&files[0]),
            Purpose::BuildFolder => {
                self.build.settings.folder = Some(files[0].display().to_string())
            }
            Purpose::Screenshot => {
                match self
                    .views
                    .start_screenshot(&self.session, &self.preview, &files[0])
                {
                    Ok(screenshot) => self.screenshot = Some(screenshot),
                    Err(error) => self.session.warn(error),
                }
            }
            Purpose::Open => {
                let files = self.place(files).others;
                self.open_or_import(&files);
            }
            Purpose::Import => {
                let files = self.place(files).others;
                self.import(&main_ones(&files));
            }
            Purpose::Parameter(slot) => {
                let Placed { missed, others } = self.place(files);
                if let Some(file) = main_ones(&[missed, others].concat()).first() {
                    slot.fill(&mut self.session, file);
                }
            }
        }
    }

    /// Whatever comes with a graph is its imports, and whatever comes with heightmaps their side files.
    fn open_or_import(&mut self, files: &[PathBuf]) {
        let heightmaps = heightmaps_among(files);
        let other = files.last().filter(|_| heightmaps.is_empty());
        match graph_among(files).or(other.cloned()) {
            Some(file) => self.departure = Some(Departure::Open(file)),
            None => self.import(&heightmaps),
        }
    }

    /// Tiles that come together join into one import. Pictures have no coordinates, as a rule.
    fn import(&mut self, files: &[&Path]) {
        let (pictures, tiles): (Vec<&Path>, Vec<&Path>) =
            files.iter().partition(|file| is_picture(file));
        for together in pictures.chunks(1).chain(tiles.chunks(usize::MAX)) {
            self.session.import(together, self.canvas.wanted_place());
            self.canvas.reveal();
        }
    }
}
