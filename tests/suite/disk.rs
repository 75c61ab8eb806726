//! The cache on disk gives the bits that evaluating would, or gives nothing.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use orograph::internals::document::{Document, Graph};
use orograph::internals::eval::{DiskCache, EntryName, Evaluator, Quality, Want};
use orograph::internals::field::{Progress, Window};
use orograph::internals::node::{Setting, Value};
use proptest::prelude::*;

use crate::support::{Sandbox, graph, project_file, seeded};

const ERODED: &str = "
land = { type = 'fractal' }
rain = { type = 'expression', formula = 'x > 0' }
worn = { type = 'erosion', version = 2, inputs = { height = 'land', rain = 'rain.mask' } }
wet = { type = 'rivers', version = 2, inputs = { height = 'worn' } }
result = { type = 'terrain', inputs = { height = 'wet' } }";

fn disk(sandbox: &Sandbox) -> DiskCache {
    DiskCache {
        folder: sandbox.path("cache"),
        limit_bytes: 1 << 32,
    }
}

fn files(disk: &DiskCache) -> Vec<PathBuf> {
    std::fs::read_dir(&disk.folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect()
}

/// Every bit of each value, as a hash.
fn bits(values: &[Value]) -> Vec<blake3::Hash> {
    let mut hashes = Vec::new();
    for value in values {
        let mut hasher = blake3::Hasher::new();
        let planes = value
            .water()
            .map_or(value.planes(), |water| water.planes().to_vec());
        for plane in planes {
            hasher.update(bytemuck::cast_slice(&plane.to_vec()));
        }
        let courses = value.water().map(|water| &water.courses);
        hasher.update(format!("{courses:?} {:?}", value.clone().into_points()).as_bytes());
        for material in value
            .clone()
            .into_splat()
            .iter()
            .flat_map(|splat| splat.materials.iter())
        {
            let maps = material.maps();
            hasher
                .update(&maps.tinted(material.color))
                .update(&maps.normal)
                .update(&maps.roughness);
            hasher.update(bytemuck::cast_slice(&maps.height));
        }
        hashes.push(hasher.finalize());
    }
    hashes
}

/// As a new run of the program would. Returns the bits, the number of steps that ran, and the evaluator.
fn evaluate(
    graph: &Graph,
    wants: &[Want],
    disk: Option<&DiskCache>,
) -> (Vec<blake3::Hash>, usize, Evaluator) {
    let mut evaluator = Evaluator::for_editing(1 << 32);
    evaluator.disk = disk.cloned();
    let outcome = evaluator
        .evaluate(graph, wants, Quality::Final, &Progress::default())
        .unwrap();
    let values: Vec<Value> = outcome.values.into_iter().map(Result::unwrap).collect();
    (bits(&values), outcome.runs.len(), evaluator)
}

fn every_output(graph: &Graph, window: Window) -> Vec<Want> {
    let mut wants = Vec::new();
    for (node, vertex) in graph
        .vertices()
        .filter(|(_, vertex)| vertex.spec().is_some())
    {
        let ports = (0..vertex.kinds.len())
            .map(|output| orograph::internals::document::Port { node, output });
        wants.extend(ports.filter_map(|port| Some((graph.through_bypass(port)?, window))));
    }
    wants
}

/// Between them these have every kind of value, both kinds of material, and water of each sort.
#[test]
fn a_land_comes_back_whole_and_its_facts_serve_another_resolution() {
    for file in ["tests/frozen/alpine.oro", "graphs/valley.oro"] {
        let mut document = Document::open(&project_file(file)).unwrap();
        document
            .set_world("resolution", &Setting::Integer(65))
            .unwrap();
        let graph = Graph::new(&document);
        let wants = every_output(&graph, graph.world.grid().whole());
        let finer = Window::between(graph.world.grid().level(512), [200, 210], [260, 250]);
        let others = every_output(&graph, finer);

        let sandbox = Sandbox::new();
        let disk = disk(&sandbox);
        let (expected, _, mut first) = evaluate(&graph, &wants, None);
        first.keepsakes(&graph, &wants, Duration::MAX).write(&disk);
        let (found, runs, _) = evaluate(&graph, &wants, Some(&disk));
        assert_eq!((found, runs), (expected, 0), "{file}");

        first
            .keepsakes(
                &graph,
                &[wants.clone(), others.clone()].concat(),
                Duration::ZERO,
            )
            .write(&disk);
        let (expected, all_runs, _) = evaluate(&graph, &others, None);
        let (found, runs, _) = evaluate(&graph, &others, Some(&disk));
        assert!(found == expected && runs < all_runs, "{file}");
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_torn_or_misplaced_entry_is_computed_again(harm in 0..4, place in 0.0..1.0, bit in 0..8_u8) {
        let sandbox = Sandbox::new();
        let disk = disk(&sandbox);
        let [own, other] = [1, 2].map(|seed| graph(&format!("resolution = 17, seed = {seed}"), "it = { type = 'fractal' }"));
        let wants = every_output(&own, own.world.grid().whole());
        let store = |graph: &Graph| {
            let (bits, _, mut evaluator) = evaluate(graph, &wants, None);
            disk.clear();
            evaluator.keepsakes(graph, &wants, Duration::MAX).write(&disk);
            (bits, std::fs::read(&files(&disk)[0]).unwrap())
        };
        let (_, foreign) = store(&other);
        let (expected, mut bytes) = store(&own);
        prop_assert_eq!(evaluate(&own, &wants, Some(&disk)).1, 0);

        let at = (place * bytes.len() as f64) as usize;
        match harm {
            0 => bytes[at] ^= 1_u8 << bit,
            1 => bytes.truncate(at),
            2 => bytes[at..].fill(0),
            _ => bytes = foreign,
        }
        std::fs::write(&files(&disk)[0], bytes).unwrap();
        let (found, runs, _) = evaluate(&own, &wants, Some(&disk));
        prop_assert!(found == expected && runs > 0 && disk.bytes() == 0);
    }
}

#[test]
fn a_changed_import_is_not_answered_from_the_disk() {
    let sandbox = Sandbox::with_graph("resolution = 9", "it = { type = 'import', path = 'a.r32' }");
    let disk = disk(&sandbox);
    let graph = Graph::new(&Document::open(&sandbox.path("g.oro")).unwrap());
    let wants = every_output(&graph, graph.world.grid().whole());

    let [first, second] = [1.0_f32, 2.0].map(|height| {
        sandbox.write("a.r32", bytemuck::cast_slice(&[height; 16]));
        let (bits, _, mut evaluator) = evaluate(&graph, &wants, Some(&disk));
        evaluator
            .keepsakes(&graph, &wants, Duration::ZERO)
            .write(&disk);
        bits
    });
    assert!(first != second && disk.bytes() > 0);
}

#[test]
fn a_land_is_not_taken_for_the_same_one_in_a_world_that_wraps() {
    let nodes = "land = { type = 'fractal' }
                 moved = { type = 'transform', rotation = 30, inputs = { height = 'land' } }
                 old = { type = 'erosion', inputs = { height = 'moved' } }";
    let sandbox = Sandbox::new();
    let disk = disk(&sandbox);
    for wrap in ["none", "both"] {
        let graph = graph(&format!("resolution = 33, wrap = '{wrap}'"), nodes);
        let wants = [(graph.port("old").unwrap(), graph.world.grid().whole())];
        let (expected, runs, mut evaluator) = evaluate(&graph, &wants, None);
        let (found, runs_with_disk, _) = evaluate(&graph, &wants, Some(&disk));
        assert_eq!((found, runs_with_disk), (expected, runs));
        evaluator
            .keepsakes(&graph, &wants, Duration::ZERO)
            .write(&disk);
    }
}

#[test]
fn what_was_used_longest_ago_gives_way_and_no_other_file_is_touched() {
    let sandbox = Sandbox::new();
    let disk = DiskCache {
        limit_bytes: 2500,
        ..disk(&sandbox)
    };
    let names = ["a", "b", "c"].map(EntryName::new);
    for name in &names[..2] {
        disk.write(*name, &vec![7_u8; 1000]);
    }
    for file in files(&disk) {
        let long_ago = SystemTime::now() - Duration::from_secs(3600);
        std::fs::File::options()
            .write(true)
            .open(file)
            .unwrap()
            .set_modified(long_ago)
            .unwrap();
    }

    assert_eq!(disk.read(names[0]), Some(vec![7_u8; 1000]));
    disk.write(names[2], &vec![7_u8; 1000]);
    disk.write(EntryName::new("too large"), &vec![7_u8; 3000]);
    disk.trim();
    assert_eq!(names.map(|name| disk.holds(name)), [true, false, true]);

    sandbox.write("cache/mine.txt", "");
    sandbox.write("cache/.orograph-killed.part", "half");
    disk.clear();
    assert_eq!(sandbox.names("cache"), ["mine.txt"]);
}

#[test]
fn tile_jobs_that_start_together_solve_the_world_once_and_match_the_whole() {
    let sandbox = Sandbox::with_graph("resolution = 65", ERODED);
    let start = |tile: &str| {
        let mut job = sandbox.command(&format!("build g.oro --tiles 3x1 --tile {tile} --json"));
        job.stdout(std::process::Stdio::piped())
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap()
    };
    // Only the world-wide level of the erosion reads the rain.
    let mut solvers = 0;
    for job in ["0,0", "1,0", "2,0"].map(start) {
        let report: serde_json::Value =
            serde_json::from_slice(&job.wait_with_output().unwrap().stdout).unwrap();
        solvers += report["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|node| node["id"] == "rain")
            .count();
    }
    assert_eq!(solvers, 1);

    let tile = sandbox.read("out/height_x2_y0.png");
    sandbox.run("build g.oro --tiles 3x1");
    sandbox.run("build g.oro --tiles 3x1 --out direct");
    assert_eq!(tile, sandbox.read("direct/height_x2_y0.png"));
    assert!(!sandbox.path("out/.tiles/cache").exists());
}
