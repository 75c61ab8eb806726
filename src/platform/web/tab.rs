//! The tab itself: its address, its clipboard, and what it keeps from one visit to the next.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

use super::transfers::INBOX;
pub use super::transfers::listen_for_drops;
use crate::field::stored::Run;
use crate::platform::memory_fs::{self, Snapshot};

#[wasm_bindgen(raw_module = "./storage.js")]
extern "C" {
    /// Of this visit. A reload starts another.
    #[wasm_bindgen(js_name = visitNumber)]
    pub fn process_id() -> u32;
    #[wasm_bindgen(js_name = isOpen)]
    pub fn is_running(visit: u32) -> bool;
    /// What the page was given by [`leave_note`] as it last left this tab.
    #[wasm_bindgen(js_name = takeNote)]
    pub fn take_note() -> Option<String>;
    /// This and the next return whether the browser has kept it.
    #[wasm_bindgen(js_name = leaveNote)]
    pub fn leave_note(text: &str) -> bool;
    /// For as long as the tab is open.
    #[wasm_bindgen(js_name = rememberGraphics)]
    pub fn remember_graphics(text: &str) -> bool;
    #[wasm_bindgen(js_name = recallGraphics)]
    pub fn recall_graphics() -> Option<String>;
    pub fn reload();
    /// Whether the browser has refused to keep a file.
    #[wasm_bindgen(js_name = hasFailed)]
    pub fn has_storage_failed() -> bool;

    type Kept;
    #[wasm_bindgen(method, getter)]
    fn path(this: &Kept) -> String;
    #[wasm_bindgen(method, getter)]
    fn bytes(this: &Kept) -> Uint8Array;
    #[wasm_bindgen(method, getter)]
    fn modified(this: &Kept) -> f64;
    #[wasm_bindgen(method, getter)]
    fn writer(this: &Kept) -> u32;

    #[wasm_bindgen(js_name = takeKept)]
    fn take_kept() -> Vec<Kept>;
    fn keep(path: &str, bytes: &[u8], modified_s: f64);
    fn forget(path: &str);
}

#[wasm_bindgen(raw_module = "./tab.js")]
extern "C" {
    #[wasm_bindgen(js_name = freeMemoryBytes)]
    pub fn free_memory_bytes() -> usize;
    #[wasm_bindgen(js_name = browserName)]
    pub fn machine_name() -> String;

    #[wasm_bindgen(js_name = hasWebGpu)]
    pub fn has_webgpu() -> bool;
    /// wgpu does not say.
    #[wasm_bindgen(js_name = isWebGpuSoftware)]
    pub fn is_webgpu_software() -> bool;

    pub fn canvas() -> JsValue;
    /// Takes the loading screen away.
    #[wasm_bindgen(js_name = showEditor)]
    pub fn show_editor();
    /// Puts a message in place of the editor.
    #[wasm_bindgen(js_name = showFailure)]
    pub fn show_failure(message: &str, details: &str);
    #[wasm_bindgen(js_name = setTitle)]
    pub fn set_title(title: &str);
    /// Tells assistive programs whether the picture is finished.
    #[wasm_bindgen(js_name = setBusy)]
    pub fn set_busy(is_busy: bool);
    /// Whether the browser is to ask before it leaves.
    #[wasm_bindgen(js_name = setGuarded)]
    pub fn set_guarded(is_guarded: bool);

    /// Without its `#`.
    pub fn fragment() -> String;
    /// Returns the whole address.
    #[wasm_bindgen(js_name = setFragment)]
    pub fn set_fragment(fragment: &str) -> String;

    /// Keeps the browser from acting on some keys, each written as `ctrl+e` or `f1`.
    #[wasm_bindgen(js_name = claimKeys)]
    pub fn claim_keys(keys: Vec<String>);
    #[wasm_bindgen(js_name = copyText)]
    pub fn copy_text(text: &str);
    #[wasm_bindgen(js_name = requestPaste)]
    pub fn request_paste();

    #[wasm_bindgen(js_name = listen)]
    fn listen_with(listener: JsValue);
}

pub enum TabEvent {
    /// The user has changed the fragment.
    Navigated,
    /// The page is hidden, and may never run again.
    Hidden,
    Leaving,
    /// wgpu says nothing when WebGL loses its context.
    GraphicsLost,
    Pasted(String),
    /// With a sentence for the user.
    Refused(String),
}

pub fn listen(listener: impl Fn(TabEvent) + 'static) {
    let translate = move |kind: String, text: String| {
        listener(match kind.as_str() {
            "navigated" => TabEvent::Navigated,
            "hidden" => TabEvent::Hidden,
            "leaving" => TabEvent::Leaving,
            "lost" => TabEvent::GraphicsLost,
            "pasted" => TabEvent::Pasted(text),
            _ => TabEvent::Refused(text),
        })
    };
    listen_with(Closure::<dyn Fn(String, String)>::new(translate).into_js_value());
}

/// The files in memory that the browser has a copy of, with the time of each copy.
pub struct KeptFiles(HashMap<PathBuf, Duration>);

impl KeptFiles {
    /// A file counts as locked for as long as the tab that wrote it is open.
    pub fn restore() -> Self {
        let mut times = HashMap::new();
        for kept in take_kept() {
            let file = Snapshot {
                path: kept.path().into(),
                bytes: Arc::new(Run(kept.bytes().to_vec())),
                modified: Duration::try_from_secs_f64(kept.modified()).unwrap_or_default(),
                is_locked: is_running(kept.writer()),
            };
            times.insert(file.path.clone(), file.modified);
            memory_fs::restore(file).ok();
        }
        Self(times)
    }

    /// Has the browser copy whatever has changed, except in the folder `passed_over`.
    pub fn update(&mut self, passed_over: &Path) {
        for (path, _) in self.0.extract_if(|path, _| !memory_fs::is_file(path)) {
            forget(&path.to_string_lossy());
        }
        let files = memory_fs::files_under("/").into_iter();
        let files = files.filter(|file| !file.starts_with(passed_over) && !file.starts_with(INBOX));
        for file in files.flat_map(memory_fs::snapshot) {
            if self.0.insert(file.path.clone(), file.modified) != Some(file.modified) {
                let path = file.path.to_string_lossy();
                keep(&path, &file.bytes.0, file.modified.as_secs_f64());
            }
        }
    }
}
