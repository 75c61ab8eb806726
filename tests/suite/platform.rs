//! What a browser has in place of a desktop's files and threads. `.ci/web/scenarios.py` tests them in one.

use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use orograph::internals::document::examples::EXAMPLES;
use orograph::internals::document::{Graph, NodeIndex};
use orograph::internals::eval::Evaluator;
use orograph::internals::export::{BuildError, BuildPlan, Request};
use orograph::internals::field::Progress;
use orograph::internals::platform::wire::{self, Decoder, Encoder};
use orograph::internals::platform::{Outbox, Service, Stopped, Worker, memory_fs};
use proptest::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::{Sandbox, graph, project_file, seeded};

const NAMES: [&str; 6] = ["a", "b", "d", "d/a", "d/e", "d/e/a"];

/// One step in the folder `$root` with the module `$fs`, and all that can be seen there afterwards.
macro_rules! perform {
    ($fs:path, $root:expr, $step:expr) => {{
        use $fs as fs;
        let (kind, one, other, number): (u8, usize, usize, u8) = $step;
        let [one, other] = [one, other].map(|index| $root.join(NAMES[index]));
        let write_at = |mut file: fs::File| {
            file.seek(SeekFrom::Start(u64::from(number % 7)))?;
            file.write_all(&[number; 3])
        };
        let is_file = |path: &Path| fs::metadata(path).is_ok_and(|facts| facts.is_file());
        let result = match kind {
            0 => fs::File::create(&one).and_then(write_at),
            1 => fs::File::create_new(&one).and_then(write_at),
            2 => fs::File::options()
                .write(true)
                .open(&one)
                .and_then(write_at),
            3 => fs::File::options()
                .append(true)
                .create(true)
                .open(&one)
                .and_then(|mut file| file.write_all(&[number])),
            4 => fs::create_dir_all(&one),
            5 => fs::remove_dir(&one),
            6 => fs::remove_file(&one),
            _ if is_file(&one) => fs::rename(&one, &other),
            _ => Ok(()),
        };

        let seen = NAMES.map(|name| {
            let path = $root.join(name);
            let tail = fs::File::open(&path).and_then(|mut file| {
                let mut bytes = Vec::new();
                file.seek(SeekFrom::End(-2))?;
                file.read_to_end(&mut bytes).map(|_| bytes)
            });
            let names = fs::read_dir(&path).map(|entries| {
                let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name()));
                names.sort();
                names
            });
            (fs::read(&path).ok(), tail.ok(), names.ok())
        });
        (result.is_ok(), seen)
    }};
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn files_in_memory_behave_as_the_systems_do(
        steps in prop::collection::vec((0..8_u8, 0..NAMES.len(), 0..NAMES.len(), any::<u8>()), 1..40),
    ) {
        static CASES: AtomicUsize = AtomicUsize::new(0);
        let in_memory = PathBuf::from(format!("/case{}", CASES.fetch_add(1, Ordering::Relaxed)));
        memory_fs::create_dir_all(&in_memory).unwrap();
        let sandbox = Sandbox::new();

        for step in steps {
            prop_assert_eq!(perform!(memory_fs, in_memory, step), perform!(std::fs, sandbox.path(""), step), "{:?}", step);
        }
    }
}

#[test]
fn a_snapshot_of_a_file_stays_as_it_was_and_each_change_has_a_later_time() {
    let mut file = memory_fs::File::create("changing").unwrap();
    file.write_all(b"one").unwrap();
    let before = memory_fs::snapshot("changing").unwrap();
    file.write_all(b"two").unwrap();
    let after = memory_fs::snapshot("changing").unwrap();

    assert_eq!(
        [&before.bytes.0[..], &after.bytes.0],
        [&b"one"[..], b"onetwo"]
    );
    assert!(after.modified > before.modified);
}

#[derive(Default)]
struct Wire(Encoder, Decoder);

impl Wire {
    /// With the number of bytes that crossed.
    fn carry<T: Serialize + DeserializeOwned>(&mut self, message: &T) -> (T, usize) {
        let mut bytes = Vec::new();
        self.0.encode(message, &mut bytes).unwrap();
        (self.1.decode(&bytes).unwrap(), bytes.len())
    }
}

#[test]
fn a_shared_value_crosses_once_and_is_freed_when_its_sender_lets_go() {
    #[derive(Serialize, Deserialize)]
    struct Holder(#[serde(with = "wire::shared")] Arc<Vec<u8>>);

    let mut wire = Wire::default();
    let holder = Holder(Arc::new(vec![7; 1000]));
    let (first, first_bytes) = wire.carry(&holder);
    let (second, second_bytes) = wire.carry(&holder);
    assert!(first_bytes > 1000 && second_bytes < 20);
    assert!(first.0 == holder.0 && Arc::ptr_eq(&first.0, &second.0));

    let arrived = Arc::downgrade(&first.0);
    drop((holder, first, second));
    let (other, _) = wire.carry(&Holder(Arc::new(vec![8; 1000])));
    assert!(other.0[0] == 8 && arrived.upgrade().is_none());
}

#[test]
fn a_graph_that_is_sent_has_the_same_keys() {
    let frozen = std::fs::read_dir(project_file("tests/frozen")).unwrap();
    let mut documents = Vec::from_iter(EXAMPLES.iter().map(|example| example.document()));
    documents.extend(
        frozen.flat_map(|entry| {
            orograph::internals::document::Document::open(&entry.unwrap().path())
        }),
    );
    assert!(documents.len() > 2 * EXAMPLES.len());

    for document in documents {
        let graph = Arc::new(Graph::new(&document));
        let (sent, _) = Wire::default().carry(&graph);
        let key = |graph: &Graph, node: NodeIndex| Evaluator::settings_key(graph, node);
        for (node, vertex) in graph.vertices() {
            assert_eq!(
                key(&sent, sent.index_of(&vertex.path).unwrap()),
                key(&graph, node)
            );
        }
        assert_eq!(sent.all_files_read(), graph.all_files_read());
    }
}

/// Answers each number with itself. It panics at 0, and at 1 goes on until it is cancelled.
struct Echo(Outbox<u32>);

impl Service for Echo {
    const NAME: &'static str = "echo";
    type Request = u32;
    type Reply = u32;

    fn new(outbox: Outbox<u32>) -> Self {
        Self(outbox)
    }

    fn serve(&mut self, number: u32, progress: &Progress) {
        assert_ne!(number, 0);
        self.0.send(number);
        while number == 1 && progress.check().is_ok() {
            std::thread::yield_now();
        }
    }

    fn files(_: &u32) -> Vec<PathBuf> {
        Vec::new()
    }
}

#[test]
fn a_worker_outlives_a_panic_and_passes_over_stale_requests() {
    let (waker, woken) = mpsc::channel();
    let mut worker = Worker::<Echo>::start(move || waker.send(()).unwrap());
    let next = |worker: &mut Worker<Echo>| {
        woken.recv_timeout(Duration::from_secs(60)).unwrap();
        worker.receive().unwrap()
    };

    worker.send(0);
    assert!(matches!(next(&mut worker), Err(Stopped::Panicked)));
    worker.send(1);
    assert_eq!(next(&mut worker).unwrap(), 1);

    for number in [2, 3, 4] {
        worker.send(number);
    }
    worker.cancel();
    worker.send(5);
    // The last of the cancelled ones may be taken up before its successor has come.
    let reply = next(&mut worker).unwrap();
    assert!(reply == 5 || (reply == 4 && next(&mut worker).unwrap() == 5));
}

#[test]
fn a_build_whose_files_would_not_fit_in_memory_is_refused() {
    let check = |resolution: u32| {
        let nodes = "land = { type = 'fractal' }\nmap = { type = 'export', path = 'a.r32', inputs.map = 'land' }";
        let graph = graph(&format!("resolution = {resolution}"), nodes);
        let request = Request {
            memory_bytes: 256 << 20,
            ..Request::into_folder("out".into())
        };
        BuildPlan::new(&graph, &request)
            .unwrap()
            .check_fits_in_memory(&graph)
    };

    // A sample takes four bytes in the file, and four as it waits to be written.
    assert!(check(5700).is_ok());
    let refusal = check(5900).unwrap_err();
    assert!(matches!(refusal, BuildError::TooLargeForTab { .. }));
    assert!(refusal.to_string().contains("desktop program"));
}

#[test]
fn only_the_seam_asks_which_platform_it_is_on() {
    fn find(folder: &Path, found: &mut Vec<PathBuf>) {
        for path in std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            if path.is_dir() {
                find(&path, found);
            } else if std::fs::read_to_string(&path).unwrap().contains("= \"wasm") {
                found.push(path);
            }
        }
    }

    let mut found = Vec::new();
    find(&project_file("src"), &mut found);
    found.sort();
    assert_eq!(
        found,
        ["src/lib.rs", "src/platform/mod.rs", "src/ui/mod.rs"].map(project_file)
    );
}
