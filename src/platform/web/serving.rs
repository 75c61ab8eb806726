//! A web worker's side of a service.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use js_sys::Array;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use web_time::Instant;

use super::pieces;
use crate::field::Progress;
use crate::platform::memory_fs::{self, Snapshot};
use crate::platform::service::{Outbox, Running, Service};
use crate::platform::wire::{Decoder, Encoder};

/// How often work looks up to see whether it is cancelled, unless looking would then take more than
/// one part in so many of its time.
const LOOK_EVERY: Duration = Duration::from_millis(25);
const WORK_PER_LOOK: u32 = 30;

#[wasm_bindgen(raw_module = "./serving.js")]
extern "C" {
    /// `None` on the page itself.
    #[wasm_bindgen(js_name = serviceName)]
    pub fn service_name() -> Option<String>;
    #[wasm_bindgen(js_name = onRequest)]
    fn on_request(serve: JsValue);
    #[wasm_bindgen(js_name = isCancelled)]
    fn is_cancelled() -> bool;
    #[wasm_bindgen(js_name = tell)]
    fn tell_page(pieces: Array);
    #[wasm_bindgen(js_name = notePanic)]
    fn note_panic(text: &str);
}

#[derive(Serialize, Deserialize)]
pub struct Parcel<R> {
    pub files: Vec<Snapshot>,
    pub request: R,
}

#[derive(Serialize, Deserialize)]
pub enum Message<R> {
    Status(Status),
    Done,
    Reply(R),
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Status {
    pub fraction: f32,
    pub running: Option<(Arc<str>, f32)>,
}

/// The request in hand.
struct Watched {
    progress: Progress,
    running: Running,
    next_look: Instant,
}

thread_local! {
    static ENCODER: RefCell<Encoder> = RefCell::default();
    static WATCHED: RefCell<Option<Watched>> = const { RefCell::new(None) };
}

fn tell<R: Serialize>(message: &Message<R>) {
    tell_page(ENCODER.with_borrow_mut(|encoder| pieces::encoded(encoder, message)));
}

/// A busy worker hears no messages, so this is called whenever its work checks on its progress.
fn look_up() {
    WATCHED.with_borrow_mut(|watched| {
        let began = Instant::now();
        let Some(own) = watched.as_mut().filter(|own| began >= own.next_look) else {
            return;
        };
        if is_cancelled() {
            own.progress.cancel();
            *watched = None;
            return;
        }
        tell(&Message::<()>::Status(Status {
            fraction: own.progress.fraction(),
            running: own.running.longest(),
        }));
        own.next_look = Instant::now() + LOOK_EVERY.max(WORK_PER_LOOK * began.elapsed());
    });
}

/// Makes this worker answer the page's requests.
pub fn serve<S: Service>() {
    std::panic::set_hook(Box::new(|panic| note_panic(&panic.to_string())));

    let running = Running::default();
    let mut service = S::new(Outbox::new(running.clone(), |reply| {
        tell(&Message::Reply(reply))
    }));
    let mut decoder = Decoder::default();

    let answer = move |message: Array| {
        let parcel: Parcel<S::Request> = decoder
            .decode(&pieces::joined(&message))
            .expect("the page runs the same program");
        for file in memory_fs::files_under("/") {
            memory_fs::remove_file(file).ok();
        }
        for file in parcel.files {
            memory_fs::restore(file).ok();
        }

        let progress = Progress::watched_by(look_up);
        WATCHED.set(Some(Watched {
            progress: progress.clone(),
            running: running.clone(),
            next_look: Instant::now() + LOOK_EVERY,
        }));
        service.serve(parcel.request, &progress);
        running.clear();
        tell(&Message::<()>::Done);
    };
    on_request(Closure::<dyn FnMut(Array)>::new(answer).into_js_value());
}
