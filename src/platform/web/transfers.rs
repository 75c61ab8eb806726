//! The user's files: in by a picker or a drop, and out as downloads.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

use js_sys::Array;
use wasm_bindgen::prelude::*;
use zip::write::SimpleFileOptions;

use super::pieces;
use crate::platform::abilities::{FileQuestion, FileWanted};
use crate::platform::memory_fs::{self, File};

#[wasm_bindgen(raw_module = "./transfers.js")]
extern "C" {
    /// A file that the user has given, with its path in any folder that was dropped.
    type Arrival;
    #[wasm_bindgen(method, getter)]
    fn path(this: &Arrival) -> String;
    #[wasm_bindgen(method, getter)]
    fn bytes(this: &Arrival) -> js_sys::Uint8Array;

    fn pick(then: JsValue);
    #[wasm_bindgen(js_name = onDrop)]
    fn on_drop(listener: JsValue);
    fn download(name: &str, pieces: Array);
}

/// Where files wait until the editor has given them a place.
pub const INBOX: &str = "/inbox";

/// Enough for its name and its two headers.
const ZIP_BYTES_PER_FILE: usize = 1024;

/// The page.
pub struct Window;

/// Stores some [`Arrival`]s in [`INBOX`], and returns the files and folders that the user took hold of.
fn stored(arrivals: &Array) -> Vec<PathBuf> {
    for unclaimed in memory_fs::files_under(INBOX) {
        memory_fs::remove_file(unclaimed).ok();
    }

    let mut given: Vec<PathBuf> = Vec::new();
    for arrival in arrivals.iter().map(Arrival::unchecked_from_js) {
        let name = PathBuf::from(arrival.path());
        let path = Path::new(INBOX).join(&name);
        let written = memory_fs::create_dir_all(path.join(".."))
            .and_then(|()| File::create(&path)?.write_all(&arrival.bytes().to_vec()));
        if let Err(cause) = written {
            log::warn!("cannot keep {}: {cause}", path.display());
        }
        let outermost = Path::new(INBOX).join(name.iter().next().unwrap_or_default());
        if !given.contains(&outermost) {
            given.push(outermost);
        }
    }
    given
}

/// As `desktop::choose_files`. A browser has a dialog only for reading. It takes any files, and several,
/// since a graph needs its heightmaps and those their side files.
pub fn choose_files(
    _: &Window,
    question: &FileQuestion<'_>,
    wake: impl FnOnce() + Send + 'static,
) -> Option<Receiver<Vec<PathBuf>>> {
    if question.wanted != FileWanted::ToRead {
        return None;
    }
    let (sender, answer) = channel();
    pick(Closure::once_into_js(move |arrivals: Array| {
        sender.send(stored(&arrivals)).ok();
        wake();
    }));
    Some(answer)
}

pub fn listen_for_drops(listener: impl Fn(Vec<PathBuf>) + 'static) {
    let store = move |arrivals: Array| listener(stored(&arrivals));
    on_drop(Closure::<dyn Fn(Array)>::new(store).into_js_value());
}

fn name_of(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// Without the folders that exist only in this tab.
pub fn path_text(file: &Path) -> String {
    name_of(file)
}

pub fn handed_over_text(file: &Path) -> String {
    format!("Sent {} to your downloads", name_of(file))
}

/// As a download.
pub fn hand_over(file: &Path) -> io::Result<()> {
    let bytes = memory_fs::snapshot(file)?.bytes;
    download(
        &name_of(file),
        pieces::written(|out| out.write_all(&bytes.0))?,
    );
    Ok(())
}

/// As one zip, named for their folder. Nothing is compressed, since most of a package is already.
pub fn hand_over_together(folder: &Path, files: &[PathBuf]) -> io::Result<()> {
    let options = SimpleFileOptions::default()
        .compression_method(zip::CompressionMethod::Stored)
        .last_modified_time(local_time());
    let mut room_bytes = ZIP_BYTES_PER_FILE;
    for file in files {
        room_bytes += memory_fs::metadata(file)?.len() as usize + ZIP_BYTES_PER_FILE;
    }
    let mut zipped = Vec::new();
    zipped.try_reserve_exact(room_bytes)?;

    // Some readers refuse a zip that was written as a stream, with each file's length after it.
    let mut archive = zip::ZipWriter::new(io::Cursor::new(&mut zipped));
    for file in files {
        let name = file.strip_prefix(folder).map_err(io::Error::other)?;
        archive.start_file(name.to_string_lossy(), options)?;
        archive.write_all(&memory_fs::snapshot(file)?.bytes.0)?;
    }
    archive.finish()?;

    download(
        &format!("{}.zip", name_of(folder)),
        pieces::written(|out| out.write_all(&zipped))?,
    );
    Ok(())
}

fn local_time() -> zip::DateTime {
    let now = js_sys::Date::new_0();
    let [month, day, hour, minute] = [
        now.get_month() + 1,
        now.get_date(),
        now.get_hours(),
        now.get_minutes(),
    ]
    .map(|part| part as u8);
    zip::DateTime::from_date_and_time(now.get_full_year() as u16, month, day, hour, minute, 0)
        .unwrap_or_default()
}
