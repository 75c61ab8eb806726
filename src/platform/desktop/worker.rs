//! A service in a thread of its own.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::field::Progress;
use crate::platform::service::{Outbox, Running, Service, Stopped, next_request};

const WATCH_FILES_EVERY: Duration = Duration::from_millis(700);

/// Dropping it cancels its work.
pub struct Worker<S: Service> {
    requests: Option<Sender<(S::Request, Progress)>>,
    replies: Receiver<Result<S::Reply, Stopped>>,
    /// Of the last request. All since the last cancellation are cancelled with it.
    progress: Progress,
    running: Running,
    thread: Option<JoinHandle<()>>,
}

impl<S: Service> Worker<S> {
    /// `wake` is called after each reply.
    pub fn start(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (requests, inbox) = channel();
        let (sender, replies) = channel();
        let running = Running::default();
        let outbox = Outbox::new(running.clone(), move |reply| {
            sender.send(reply).ok();
            wake();
        });
        Self {
            requests: Some(requests),
            replies,
            progress: Progress::default(),
            running,
            thread: Some(std::thread::spawn(move || serve::<S>(&inbox, &outbox))),
        }
    }

    pub fn send(&mut self, request: S::Request) {
        self.progress = self.progress.aside();
        if let Some(requests) = &self.requests {
            requests.send((request, self.progress.clone())).ok();
        }
    }

    /// Every request so far.
    pub fn cancel(&mut self) {
        std::mem::take(&mut self.progress).cancel();
    }

    pub fn receive(&mut self) -> Option<Result<S::Reply, Stopped>> {
        self.replies.try_recv().ok()
    }

    /// How much of the last request is done.
    pub fn fraction(&self) -> f32 {
        self.progress.fraction()
    }

    /// The part that has run longest, and how far it has got.
    pub fn running(&self) -> Option<(Arc<str>, f32)> {
        self.running.longest()
    }

    /// Cancels its work, and returns once that can change no more files.
    pub fn stop(&mut self) {
        self.cancel();
        self.requests = None;
        self.thread.take().map(JoinHandle::join);
    }
}

impl<S: Service> Drop for Worker<S> {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn serve<S: Service>(
    inbox: &Receiver<(S::Request, Progress)>,
    outbox: &Outbox<Result<S::Reply, Stopped>>,
) {
    let new_service = || {
        let own = outbox.clone();
        S::new(Outbox::new(outbox.running.clone(), move |reply| {
            own.send(Ok(reply))
        }))
    };
    let mut service = new_service();
    let mut waiting = VecDeque::new();

    loop {
        waiting.extend(inbox.try_iter());
        let Some((request, progress)) = next_request(&mut waiting) else {
            match inbox.recv_timeout(WATCH_FILES_EVERY) {
                Ok(next) => waiting.push_back(next),
                Err(RecvTimeoutError::Timeout) => service.watch_files(),
                Err(RecvTimeoutError::Disconnected) => return,
            }
            continue;
        };

        let served = catch_unwind(AssertUnwindSafe(|| service.serve(request, &progress)));
        outbox.running.clear();
        if served.is_err() {
            service = new_service();
            waiting.extend(inbox.try_iter());
            if progress.check().is_ok() || waiting.is_empty() {
                outbox.send(Err(Stopped::Panicked));
            }
        }
    }
}
