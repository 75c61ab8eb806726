//! `biome` against each version of `splat`, on one eroded land that is already in the cache.

use orograph::internals::document::{Document, Graph};
use orograph::internals::eval::{Evaluator, Quality};
use orograph::internals::field::Progress;

const NODES: [&str; 3] = [
    "type = 'biome'",
    "type = 'splat', version = 2",
    "type = 'splat'",
];

pub fn run() {
    for resolution in [513, 2049, 4097] {
        let mut evaluator = Evaluator::for_editing(6 << 30);
        let mut best = [f64::MAX; 3];
        // Each seed is new to the cache.
        for seed in 0..4 {
            for (node, best) in NODES.iter().zip(&mut best) {
                let text = format!(
                    "format = 2
                     world.resolution = {resolution}
                     nodes.base.type = 'fractal'
                     nodes.land = {{ type = 'erosion', inputs.height = 'base' }}
                     nodes.it = {{ {node}, seed = {seed}, inputs.height = 'land' }}"
                );
                let graph = Graph::new(&Document::parse(&text).unwrap());
                let port = graph.port("it").unwrap();
                let wants = [(port, graph.world.grid().whole())];
                let outcome = evaluator
                    .evaluate(&graph, &wants, Quality::Final, &Progress::default())
                    .unwrap();
                let own = outcome.runs.iter().filter(|run| run.node == port.node);
                *best = best.min(own.map(|run| run.took.as_secs_f64()).sum());
            }
        }
        let what = format!("biome at {resolution}²");
        crate::compare(&what, best[0], "splat", best[1]);
        crate::compare(&what, best[0], "splat version 1", best[2]);
    }
}
