//! Tasks that run side by side.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use orograph::internals::eval::crew::{self, Limits, Task, Turn};
use orograph::internals::field::Cancelled;
use proptest::prelude::*;

use crate::support::seeded;

fn limits(threads: usize, allowance_bytes: usize) -> Limits {
    Limits {
        threads,
        allowance_bytes,
    }
}

fn task(after: &[usize], bytes: usize) -> Task {
    Task {
        after: after.to_vec(),
        working_bytes: bytes,
        result_bytes: bytes,
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_task_runs_once_after_those_it_waits_for_and_within_the_allowance(
        shapes in prop::collection::vec((prop::collection::vec(0..100_usize, 0..3), 0..10_usize), 0..40),
        allowance in 0..25_usize,
        threads in 1..6_usize,
    ) {
        let mut tasks = Vec::new();
        for (index, (picks, bytes)) in shapes.iter().enumerate() {
            let after: Vec<usize> = picks.iter().filter_map(|pick| pick.checked_rem(index)).collect();
            tasks.push(task(&after, *bytes));
        }

        // For each task, whether it has begun and whether it has ended.
        let states = Mutex::new(vec![[false; 2]; tasks.len()]);
        let perform = |index: usize, _: Turn| {
            let mut known = states.lock().unwrap();
            assert!(!std::mem::replace(&mut known[index][0], true));
            assert!(tasks[index].after.iter().all(|&other| known[other][1]));

            let first = known.iter().position(|[_, has_ended]| !has_ended).unwrap();
            let ahead = (first + 1..tasks.len()).filter(|&other| known[other][0]);
            assert!(ahead.map(|other| tasks[other].working_bytes).sum::<usize>() <= allowance);
            drop(known);

            std::thread::yield_now();
            states.lock().unwrap()[index][1] = true;
            Ok(())
        };
        crew::run(&tasks, limits(threads, allowance), &perform).unwrap();
        prop_assert!(states.lock().unwrap().iter().all(|state| *state == [true; 2]));
    }
}

#[test]
fn a_later_task_runs_while_an_earlier_one_waits() {
    let (sender, receiver) = mpsc::channel();
    let receiver = Mutex::new(receiver);
    let perform = |index: usize, turn: Turn| {
        match index {
            0 => {
                let heard = receiver
                    .lock()
                    .unwrap()
                    .recv_timeout(Duration::from_secs(120));
                assert_eq!(heard, Ok(Turn::Ahead));
            }
            2 => sender.send(turn).unwrap(),
            _ => {}
        }
        Ok(())
    };
    let tasks = [task(&[], 1), task(&[0], 1), task(&[], 1)];
    crew::run(&tasks, limits(2, 1), &perform).unwrap();
}

#[test]
fn a_cancellation_or_a_panic_reaches_the_caller_and_stops_what_waits_for_it() {
    let tasks = [task(&[], 0), task(&[], 0), task(&[1], 0)];
    for panics in [false, true] {
        let later_runs = AtomicUsize::new(0);
        let perform = |index: usize, _: Turn| {
            later_runs.fetch_add(usize::from(index == 2), Ordering::Relaxed);
            assert!(!(panics && index == 1), "a fault");
            if index == 1 { Err(Cancelled) } else { Ok(()) }
        };
        let outcome = std::panic::catch_unwind(|| crew::run(&tasks, limits(3, 0), &perform));
        assert_eq!(outcome.ok(), (!panics).then_some(Err(Cancelled)));
        assert_eq!(later_runs.into_inner(), 0);
    }
}
