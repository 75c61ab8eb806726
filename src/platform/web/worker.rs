//! The page's side of a service in a web worker.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use js_sys::Array;
use wasm_bindgen::prelude::*;

use super::pieces;
use super::serving::{Message, Parcel, Status};
use crate::field::Progress;
use crate::platform::memory_fs;
use crate::platform::service::{Service, Stopped, next_request};
use crate::platform::wire::{Decoder, Encoder};

#[wasm_bindgen(raw_module = "./remote.js")]
extern "C" {
    type Remote;
    #[wasm_bindgen(constructor)]
    fn new(name: &str, on_message: JsValue, on_failure: JsValue) -> Remote;
    #[wasm_bindgen(method)]
    fn ask(this: &Remote, pieces: Array);
    #[wasm_bindgen(method)]
    fn cancel(this: &Remote);
    #[wasm_bindgen(method)]
    fn stop(this: &Remote);
}

/// One web worker, for as long as it lives.
struct Connection {
    remote: Remote,
    encoder: Encoder,
    decoder: Decoder,
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.remote.stop();
    }
}

struct State<S: Service> {
    connection: Option<Connection>,
    /// They wait here, so that one that goes stale is never serialised.
    waiting: VecDeque<(S::Request, Progress)>,
    /// Of the request that the worker has.
    in_hand: Option<Progress>,
    status: Status,
    replies: VecDeque<Result<S::Reply, Stopped>>,
    wake: Box<dyn Fn()>,
    own: Weak<RefCell<Self>>,
}

impl<S: Service> State<S> {
    fn connect(&self) -> Connection {
        let own = self.own.clone();
        let on_message = Closure::<dyn Fn(Array)>::new(move |message: Array| {
            if let Some(state) = own.upgrade() {
                state.borrow_mut().hear(&pieces::joined(&message));
            }
        });
        let own = self.own.clone();
        let on_failure = Closure::<dyn Fn(String, String)>::new(move |kind: String, cause| {
            if let Some(state) = own.upgrade() {
                state.borrow_mut().fail(&kind, cause);
            }
        });
        Connection {
            remote: Remote::new(
                S::NAME,
                on_message.into_js_value(),
                on_failure.into_js_value(),
            ),
            encoder: Encoder::default(),
            decoder: Decoder::default(),
        }
    }

    fn ask_next(&mut self) {
        if self.in_hand.is_some() {
            return;
        }
        let Some((request, progress)) = next_request(&mut self.waiting) else {
            return;
        };

        let files = S::files(&request).into_iter().flat_map(memory_fs::snapshot);
        let parcel = Parcel {
            files: files.collect(),
            request,
        };
        let mut connection = self.connection.take().unwrap_or_else(|| self.connect());
        connection
            .remote
            .ask(pieces::encoded(&mut connection.encoder, &parcel));
        if progress.check().is_err() {
            connection.remote.cancel();
        }
        self.connection = Some(connection);
        self.in_hand = Some(progress);
    }

    fn hear(&mut self, bytes: &[u8]) {
        let Some(connection) = &mut self.connection else {
            return;
        };
        let message = connection.decoder.decode(bytes);
        match message.expect("the worker runs the same program") {
            Message::Status(status) => self.status = status,
            Message::Done => self.go_on(),
            Message::Reply(reply) => {
                self.replies.push_back(Ok(reply));
                (self.wake)();
            }
        }
    }

    fn fail(&mut self, kind: &str, cause: String) {
        log::error!("the worker for {} has stopped: {cause}", S::NAME);
        self.connection = None;

        let is_stale = self
            .in_hand
            .as_ref()
            .is_some_and(|own| own.check().is_err());
        if !is_stale || self.waiting.is_empty() {
            self.replies.push_back(Err(match kind {
                "start" => Stopped::NotStarted(cause),
                "memory" => Stopped::OutOfMemory,
                _ => Stopped::Panicked,
            }));
            (self.wake)();
        }
        self.go_on();
    }

    fn go_on(&mut self) {
        self.in_hand = None;
        self.status = Status::default();
        self.ask_next();
    }
}

/// As `desktop::Worker`, which says what each method does.
pub struct Worker<S: Service> {
    state: Rc<RefCell<State<S>>>,
    progress: Progress,
}

impl<S: Service> Worker<S> {
    pub fn start(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let state = Rc::new_cyclic(|own| {
            RefCell::new(State {
                connection: None,
                waiting: VecDeque::new(),
                in_hand: None,
                status: Status::default(),
                replies: VecDeque::new(),
                wake: Box::new(wake),
                own: own.clone(),
            })
        });
        Self {
            state,
            progress: Progress::default(),
        }
    }

    pub fn send(&mut self, request: S::Request) {
        let mut state = self.state.borrow_mut();
        state.waiting.push_back((request, self.progress.clone()));
        state.ask_next();
    }

    pub fn cancel(&mut self) {
        std::mem::take(&mut self.progress).cancel();
        if let Some(connection) = &self.state.borrow().connection {
            connection.remote.cancel();
        }
    }

    pub fn receive(&mut self) -> Option<Result<S::Reply, Stopped>> {
        self.state.borrow_mut().replies.pop_front()
    }

    pub fn fraction(&self) -> f32 {
        self.state.borrow().status.fraction
    }

    pub fn running(&self) -> Option<(Arc<str>, f32)> {
        self.state.borrow().status.running.clone()
    }

    pub fn stop(&mut self) {
        self.state.borrow_mut().connection = None;
    }
}
