//! The histogram of a node's first input, found in the background.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui;

use crate::document::{Graph, NodeIndex, PortPath};
use crate::eval::{Evaluator, Key, Quality};
use crate::field::Progress;
use crate::platform::{Outbox, Service, Worker};
use crate::ui::background::start_worker;
use crate::ui::views::charts;

pub struct Histogrammer(Outbox<Vec<f32>>);

impl Service for Histogrammer {
    const NAME: &'static str = "histogram";
    type Request = (Arc<Graph>, PortPath);
    type Reply = Vec<f32>;

    fn new(outbox: Outbox<Vec<f32>>) -> Self {
        Self(outbox)
    }

    fn serve(&mut self, (graph, path): Self::Request, progress: &Progress) {
        let Some(port) = graph.port_at(&path) else {
            return;
        };
        let wants = [(port, Quality::Draft.survey(&graph).whole())];
        let mut evaluator = Evaluator::for_building(0);
        if let Ok(mut outcome) = evaluator.evaluate(&graph, &wants, Quality::Draft, progress) {
            let field = outcome
                .values
                .remove(0)
                .ok()
                .and_then(|value| value.into_field());
            let bars = field.map(|field| charts::histogram(&field, field.range()));
            self.0.send(bars.unwrap_or_default());
        }
    }

    fn files((graph, _): &Self::Request) -> Vec<PathBuf> {
        graph.all_files_read()
    }
}

#[derive(Default)]
pub struct InputHistogram {
    of: Option<(Key, usize)>,
    keyed: Option<(Arc<Graph>, NodeIndex)>,
    worker: Option<Worker<Histogrammer>>,
    bars: Vec<f32>,
}

impl InputHistogram {
    pub fn of(&mut self, ctx: &egui::Context, graph: &Arc<Graph>, node: NodeIndex) -> &[f32] {
        let worker = self.worker.get_or_insert_with(|| start_worker(ctx));
        while let Some(reply) = worker.receive() {
            self.bars = reply.unwrap_or_default();
        }
        let Some(port) = graph[node].sources.first().copied().flatten() else {
            return &[];
        };

        let known = self.keyed.replace((graph.clone(), node));
        if known.is_none_or(|(known, known_node)| !Arc::ptr_eq(&known, graph) || known_node != node)
        {
            let key = Some((Evaluator::settings_key(graph, port.node), port.output));
            if std::mem::replace(&mut self.of, key) != key {
                worker.cancel();
                worker.send((graph.clone(), graph.path_of(port)));
            }
        }
        &self.bars
    }
}
