//! Runs tasks that wait for one another, side by side where they can be.
//!
//! The first unfinished task is always under way, just as if there were one thread. Idle threads
//! start later ones **ahead** of their turn, while those fit an allowance of memory. So the peak is
//! that of one thread, plus the allowance at most.
//!
//! The helpers are threads of their own, which hand their kernels to rayon as the caller does. As jobs in
//! its pool, whole tasks could be taken up by a thread that some other evaluation is waiting for.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use crate::field::Cancelled;

/// How far down the list a thread looks for work, so that a long list costs no more for each task.
const LOOKAHEAD: usize = 256;

pub struct Task {
    /// The tasks that it waits for, which all come before it.
    pub after: Vec<usize>,
    /// What it holds while it runs, and once it has finished.
    pub working_bytes: usize,
    pub result_bytes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turn {
    InOrder,
    Ahead,
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// With the caller's.
    pub threads: usize,
    pub allowance_bytes: usize,
}

pub type Perform<'a> = &'a (dyn Fn(usize, Turn) -> Result<(), Cancelled> + Sync);

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Running,
    Done,
}

enum Halt {
    Cancelled,
    Panicked(Box<dyn Any + Send>),
}

struct Board {
    states: Vec<State>,
    first_unfinished: usize,
    /// Those that have been called, and have not yet run out of work.
    helpers: usize,
    halt: Option<Halt>,
}

struct Crew<'a> {
    tasks: &'a [Task],
    limits: Limits,
    perform: Perform<'a>,
    board: Mutex<Board>,
    finished_one: Condvar,
}

/// Calls `perform` once for each task, unless one is cancelled.
pub fn run(tasks: &[Task], limits: Limits, perform: Perform<'_>) -> Result<(), Cancelled> {
    let crew = Crew {
        tasks,
        limits,
        perform,
        board: Mutex::new(Board {
            states: vec![State::Waiting; tasks.len()],
            first_unfinished: 0,
            helpers: 0,
            halt: None,
        }),
        finished_one: Condvar::new(),
    };

    thread::scope(|scope| {
        let mut board = crew.work(scope, crew.board());
        while board.halt.is_none() && board.first_unfinished < tasks.len() {
            let woken = crew.finished_one.wait(board);
            board = crew.work(scope, woken.unwrap_or_else(PoisonError::into_inner));
        }
    });

    match crew.board().halt.take() {
        None => Ok(()),
        Some(Halt::Cancelled) => Err(Cancelled),
        Some(Halt::Panicked(panic)) => resume_unwind(panic),
    }
}

impl Crew<'_> {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The first task that may start now.
    fn next(&self, board: &Board) -> Option<(usize, Turn)> {
        let first = board.first_unfinished;
        if board.halt.is_some() || first == self.tasks.len() {
            return None;
        }
        if board.states[first] == State::Waiting {
            return Some((first, Turn::InOrder));
        }

        let mut later = first + 1..self.tasks.len().min(first + LOOKAHEAD);
        let held = |index: usize| match board.states[index] {
            State::Waiting => 0,
            State::Running => self.tasks[index].working_bytes,
            State::Done => self.tasks[index].result_bytes,
        };
        let held_bytes: usize = later.clone().map(held).sum();
        let may_start = |&index: &usize| {
            let task = &self.tasks[index];
            let is_done = |&other: &usize| board.states[other] == State::Done;
            board.states[index] == State::Waiting
                && held_bytes.saturating_add(task.working_bytes) <= self.limits.allowance_bytes
                && task.after.iter().all(is_done)
        };
        later.find(may_start).map(|index| (index, Turn::Ahead))
    }

    /// Runs tasks until none may start.
    fn work<'s>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        mut board: MutexGuard<'s, Board>,
    ) -> MutexGuard<'s, Board> {
        while let Some((index, turn)) = self.next(&board) {
            board.states[index] = State::Running;
            if board.helpers + 1 < self.limits.threads && self.next(&board).is_some() {
                let help = || self.work(scope, self.board()).helpers -= 1;
                let is_called = thread::Builder::new().spawn_scoped(scope, help).is_ok();
                board.helpers += usize::from(is_called);
            }
            drop(board);

            let outcome = catch_unwind(AssertUnwindSafe(|| (self.perform)(index, turn)));

            board = self.board();
            match outcome {
                Ok(Ok(())) => board.states[index] = State::Done,
                Ok(Err(Cancelled)) => _ = board.halt.get_or_insert(Halt::Cancelled),
                Err(panic) => board.halt = Some(Halt::Panicked(panic)),
            }
            while board.states.get(board.first_unfinished) == Some(&State::Done) {
                board.first_unfinished += 1;
            }
            self.finished_one.notify_one();
        }
        board
    }
}
