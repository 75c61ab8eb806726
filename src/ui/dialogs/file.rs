//! Asking for a path: in the system's dialog where there is one, and typed or clicked here whether
//! or not there is.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::mpsc::Receiver;
use std::time::Duration;

use eframe::egui;

use super::modal::{Answer, modal};
use crate::io::{path, read};
use crate::platform::{self, ABILITIES, FileQuestion, FileWanted, Instant, Window, fs};
use crate::ui::inspector::FileSlot;
use crate::ui::session::Session;
use crate::ui::theme;

/// A system dialog that closes sooner than this never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(900);

pub enum Purpose {
    Open,
    Save,
    Import,
    Screenshot,
    BuildFolder,
    Parameter(FileSlot),
}

pub struct FileDialog {
    pub purpose: Purpose,
    typed: String,
    system: Option<Receiver<Vec<PathBuf>>>,
    opened: Instant,
    /// A file that exists, and that the user has been warned of.
    replacing: Option<PathBuf>,
    /// A folder, and the names in it.
    listing: (PathBuf, Vec<String>),
    needs_focus: bool,
}

impl Purpose {
    /// The heading, the button, and the extensions, of which the first is added to a new name.
    fn words(&self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Open => ("Open a graph", "Open", &["oro"]),
            Self::Save => ("Save the graph", "Save", &["oro"]),
            Self::Screenshot => ("Save a screenshot", "Save", &["png", "jpg"]),
            Self::BuildFolder => ("Choose a folder to build into", "Choose", &[]),
            Self::Import | Self::Parameter(_) => {
                ("Choose a file to import", "Import", read::EXTENSIONS)
            }
        }
    }

    fn writes(&self) -> bool {
        matches!(self, Self::Save | Self::Screenshot)
    }

    fn completed(&self, file: PathBuf) -> PathBuf {
        let extensions = self.words().2;
        if self.writes() && !extensions.contains(&path::extension(&file).as_str()) {
            file.with_added_extension(extensions[0])
        } else {
            file
        }
    }
}

/// A tab's copy of a download is replaced with no question, so there it is a name not yet used.
fn new_name() -> String {
    let mut name = "terrain.oro".to_owned();
    for number in 2.. {
        if ABILITIES.has_folders || !fs::exists(&name) {
            break;
        }
        name = format!("terrain_{number}.oro");
    }
    name
}

/// So that typing replaces it.
fn select_all(ctx: &egui::Context, field: egui::Id, text: &str) {
    use egui::text::{CCursor, CCursorRange};

    let mut state = egui::TextEdit::load_state(ctx, field).unwrap_or_default();
    let [start, end] = [0, text.chars().count()].map(CCursor::new);
    state
        .cursor
        .set_char_range(Some(CCursorRange::two(start, end)));
    state.store(ctx, field);
}

impl FileDialog {
    /// The system's dialog needs a `window` to stay in front of.
    pub fn new(
        ctx: &egui::Context,
        purpose: Purpose,
        session: &Session,
        window: Option<&Window>,
    ) -> Self {
        let folder =
            fs::absolute(Path::new(".").join(&session.document().folder)).unwrap_or_default();
        let name = match purpose {
            Purpose::Save => session
                .path
                .as_ref()
                .map_or_else(new_name, |_| session.name()),
            Purpose::Screenshot => "screenshot.png".to_owned(),
            _ => String::new(),
        };
        let (heading, _, extensions) = purpose.words();
        let question = FileQuestion {
            wanted: match purpose {
                Purpose::BuildFolder => FileWanted::Folder,
                _ if purpose.writes() => FileWanted::ToWrite,
                _ => FileWanted::ToRead,
            },
            heading,
            extensions,
            folder: &folder,
            name: &name,
        };
        let ctx = ctx.clone();
        let wake = move || ctx.request_repaint();
        let system = window.and_then(|window| platform::choose_files(window, &question, wake));
        Self {
            purpose,
            typed: match ABILITIES.has_folders {
                true => folder.join(name).display().to_string(),
                false => name,
            },
            system,
            opened: Instant::now(),
            replacing: None,
            listing: Default::default(),
            needs_focus: true,
        }
    }

    fn typed_path(&self) -> PathBuf {
        let text = self.typed.trim().trim_matches('"');
        if !ABILITIES.has_folders {
            return text.replace(['/', '\\'], "_").into();
        }
        text.strip_prefix("~/")
            .zip(std::env::home_dir())
            .map_or(text.into(), |(rest, home)| home.join(rest))
    }

    /// The folders and fitting files beside what is typed. A click on one types it.
    fn list(&mut self, ui: &mut egui::Ui) {
        let typed = self.typed_path();
        let (folder, name) = if fs::is_dir(&typed) {
            (typed.clone(), None)
        } else {
            (
                crate::io::atomic::folder_of(&typed).to_owned(),
                typed.file_name(),
            )
        };
        if folder != self.listing.0 {
            let entries = fs::read_dir(&folder)
                .into_iter()
                .flatten()
                .flatten()
                .take(5000)
                .map(|entry| {
                    (
                        entry.file_name().to_string_lossy().into_owned(),
                        entry.path(),
                    )
                });
            let fitting = entries.filter(|(name, file)| {
                !name.starts_with('.')
                    && (fs::is_dir(file)
                        || self
                            .purpose
                            .words()
                            .2
                            .contains(&path::extension(file).as_str()))
            });
            let mut names: Vec<String> = fitting
                .map(|(name, file)| {
                    if fs::is_dir(&file) {
                        format!("{name}{MAIN_SEPARATOR}")
                    } else {
                        name
                    }
                })
                .collect();
            names.sort_by_key(|name| (!name.ends_with(MAIN_SEPARATOR), name.to_lowercase()));
            self.listing = (folder.clone(), names);
        }
        egui::ScrollArea::vertical()
            .min_scrolled_height(200.0)
            .max_height(200.0)
            .auto_shrink(false)
            .show(ui, |ui| {
                let parent = folder
                    .parent()
                    .filter(|_| ui.selectable_label(false, "Up one folder").clicked())
                    .map(|parent| parent.join(""));
                let entry = self
                    .listing
                    .1
                    .iter()
                    .filter(|entry| {
                        ui.selectable_label(name.is_some_and(|name| *name == ***entry), *entry)
                            .clicked()
                    })
                    .last();
                if let Some(clicked) = entry.map(|entry| folder.join(entry)).or(parent) {
                    let kept_name = name.filter(|_| fs::is_dir(&clicked) && self.purpose.writes());
                    (self.typed, self.needs_focus) = (
                        kept_name
                            .map_or(clicked.clone(), |name| clicked.join(name))
                            .display()
                            .to_string(),
                        true,
                    );
                }
            });
    }

    /// Asks once more before a file is replaced, as the system's dialog would have. A download replaces
    /// nothing.
    fn confirmed(&mut self, file: PathBuf) -> Option<Answer<Vec<PathBuf>>> {
        let warned = self
            .replacing
            .replace(file.clone())
            .is_some_and(|warned| warned == file);
        let replaces = self.purpose.writes() && ABILITIES.has_folders && fs::exists(&file);
        (!replaces || warned).then_some(Answer::Chosen(vec![file]))
    }

    /// Only a browser's dialog gives more than one file.
    pub fn show(&mut self, ctx: &egui::Context) -> Option<Answer<Vec<PathBuf>>> {
        if let Some(Ok(files)) = self.system.as_ref().map(Receiver::try_recv) {
            self.system = None;
            match files.first() {
                Some(file) if self.purpose.completed(file.clone()) != *file => {
                    self.typed = file.display().to_string();
                    return self.confirmed(self.purpose.completed(file.clone()));
                }
                Some(_) => return Some(Answer::Chosen(files)),
                None if self.opened.elapsed() > QUICKEST_CANCEL || ABILITIES.has_own_dialog => {
                    return Some(Answer::Cancelled);
                }
                None => {}
            }
        }
        if ABILITIES.has_own_dialog && self.system.is_some() {
            return None;
        }

        let (heading, verb, _) = self.purpose.words();
        modal(ctx, heading, |ui| {
            ui.set_width(520.0);
            let label = ui
                .weak(if self.system.is_some() {
                    "Choose in the system's dialog, or type a path"
                } else if ABILITIES.has_folders {
                    "Path"
                } else {
                    "Name of the download"
                })
                .id;
            let field = ui
                .add(egui::TextEdit::singleline(&mut self.typed).desired_width(f32::INFINITY))
                .labelled_by(label);
            let entered =
                field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            if (std::mem::take(&mut self.needs_focus) || entered) && !ui.is_sizing_pass() {
                field.request_focus();
                if !ABILITIES.has_folders {
                    select_all(ctx, field.id, &self.typed);
                }
            }
            self.needs_focus |= ui.is_sizing_pass();
            if ABILITIES.has_folders {
                self.list(ui);
            }
            let file = self.purpose.completed(self.typed_path());
            let ready = matches!(self.purpose, Purpose::BuildFolder)
                || if self.purpose.writes() {
                    !fs::is_dir(self.typed_path())
                } else {
                    fs::is_file(&file)
                };
            let takes_folder = matches!(self.purpose, Purpose::Import) && fs::is_dir(&file);
            let replaces = self.replacing.as_ref() == Some(&file);
            if replaces {
                ui.colored_label(theme::ERROR, "That file exists. Replace it?");
            }
            let label = match (replaces, takes_folder) {
                (true, _) => "Replace",
                (_, true) => "Import the folder's tiles",
                _ => verb,
            };
            let pressed = ui
                .horizontal(|ui| {
                    (
                        ui.add_enabled(ready || takes_folder, theme::main_button(label))
                            .clicked(),
                        ui.button("Cancel").clicked(),
                    )
                })
                .inner;
            if (ready && entered) || pressed.0 {
                self.confirmed(file)
            } else {
                pressed.1.then_some(Answer::Cancelled)
            }
        })
    }
}
