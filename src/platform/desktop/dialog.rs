//! The system's dialog for files.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::mpsc::{Receiver, channel};

pub use winit::window::Window;

use crate::platform::abilities::{FileQuestion, FileWanted};

/// Opens a dialog in front of `window`, if there is one for the question. Its answer is empty if it
/// was cancelled.
pub fn choose_files(
    window: &Window,
    question: &FileQuestion<'_>,
    wake: impl FnOnce() + Send + 'static,
) -> Option<Receiver<Vec<PathBuf>>> {
    let extensions = question.extensions;
    let both_cases: Vec<String> = extensions
        .iter()
        .flat_map(|extension| [extension.to_string(), extension.to_uppercase()])
        .collect();
    let dialog = rfd::AsyncFileDialog::new()
        .set_parent(window)
        .set_title(question.heading)
        .set_directory(question.folder)
        .set_file_name(question.name);
    let chosen: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> =
        match question.wanted {
            FileWanted::Folder => Box::pin(dialog.pick_folder()),
            FileWanted::ToWrite => Box::pin(
                dialog
                    .add_filter(extensions.join(", "), extensions)
                    .save_file(),
            ),
            FileWanted::ToRead => Box::pin(
                dialog
                    .add_filter("Supported files", &both_cases)
                    .add_filter("All files", &["*"])
                    .pick_file(),
            ),
        };

    let (sender, answer) = channel();
    std::thread::spawn(move || {
        let file = pollster::block_on(chosen).map(|handle| handle.path().to_owned());
        sender.send(Vec::from_iter(file)).ok();
        wake();
    });
    Some(answer)
}
