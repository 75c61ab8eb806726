//! A picture of each match: what it would make of the user's own land, or else of a sample.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui;
use serde::{Deserialize, Serialize};

use super::action::Action;
use crate::document::{Document, Graph, Joint};
use crate::eval::{Evaluator, Quality};
use crate::field::Progress;
use crate::platform::{Outbox, Service, Worker, wire};
use crate::ui::background::{Pixels, start_worker};
use crate::ui::preview::thumbnail;

const CACHE_BYTES: usize = 128 << 20;
const CELLS: u32 = 128;
/// Enough to keep the worker busy, and so few that rows which scroll out of view cost little.
const MOST_AWAITED: usize = 4;
/// One node of each kind that a first input may want.
const SAMPLE: &str = "format = 1
[nodes]
land = { type = 'fractal', style = 'ridged', height = 1800 }
steep = { type = 'slope_mask', range = [25, 90], inputs = { height = 'land' } }
tint = { type = 'colorize', inputs = { value = 'land' } }
sun = { type = 'lightmap', inputs = { height = 'land' } }";

/// A graph to try each offer in.
#[derive(Serialize, Deserialize)]
pub struct Trial {
    /// With the open group entered.
    pub document: Document,
    /// The path of the use that is open, with a slash, or nothing.
    pub prefix: String,
    pub joint: Joint,
}

#[derive(Serialize, Deserialize)]
pub struct Wanted {
    /// Of the offer.
    index: usize,
    action: Action,
    #[serde(with = "wire::shared")]
    own: Arc<Trial>,
}

pub struct OfferPainter {
    outbox: Outbox<(usize, Option<Pixels>)>,
    evaluator: Evaluator,
    samples: [Trial; 4],
}

impl Service for OfferPainter {
    const NAME: &'static str = "offers";
    type Request = Wanted;
    type Reply = (usize, Option<Pixels>);

    fn new(outbox: Outbox<Self::Reply>) -> Self {
        let document = Document::parse(SAMPLE).expect("the sample is sound");
        let sources = [
            &["land"][..],
            &["steep"],
            &["land", "tint", "sun"],
            &["tint", "steep"],
        ];
        Self {
            outbox,
            evaluator: Evaluator::for_editing(CACHE_BYTES),
            samples: sources.map(|sources| Trial {
                document: document.clone(),
                prefix: String::new(),
                joint: Joint::After(sources.iter().map(|&source| source.to_owned()).collect()),
            }),
        }
    }

    fn serve(&mut self, Wanted { index, action, own }: Wanted, progress: &Progress) {
        let own = Some(&*own).filter(|own| matches!(own.joint, Joint::From(..) | Joint::After(_)));
        let mut trials = own.into_iter().chain(&self.samples);
        let pixels =
            trials.find_map(|trial| picture(&mut self.evaluator, &action, trial, progress));
        self.outbox.send((index, pixels));
    }

    fn files(wanted: &Wanted) -> Vec<PathBuf> {
        Graph::new(&wanted.own.document.entered(None)).all_files_read()
    }
}

fn picture(
    evaluator: &mut Evaluator,
    action: &Action,
    trial: &Trial,
    progress: &Progress,
) -> Option<Pixels> {
    let mut document = trial.document.clone();
    let name = action.apply(&mut document, &trial.joint, [0.0; 2]).ok()?;
    let graph = Graph::new(&document.entered(None));
    let ports = thumbnail::ports(&graph, graph.index_of(&format!("{}{name}", trial.prefix))?);
    ports.wired().next()?;

    let window = graph.world.grid().level(CELLS).whole();
    let (land, _) = ports
        .evaluate(evaluator, &graph, window, Quality::Draft, progress)
        .ok()?;
    Some(thumbnail::pixels(&land.ok()?))
}

pub struct Pictures {
    worker: Worker<OfferPainter>,
    own: Arc<Trial>,
    /// By the index of the offer. `None` has been asked for.
    textures: HashMap<usize, Option<egui::TextureHandle>>,
    awaited: usize,
}

impl Pictures {
    pub fn start(ctx: &egui::Context, own: Trial) -> Self {
        Self {
            worker: start_worker(ctx),
            own: Arc::new(own),
            textures: HashMap::new(),
            awaited: 0,
        }
    }

    /// The picture of an offer that is in view, once it has come.
    pub fn of(
        &mut self,
        ctx: &egui::Context,
        index: usize,
        action: &Action,
    ) -> Option<&egui::TextureHandle> {
        while let Some(reply) = self.worker.receive() {
            self.awaited -= 1;
            if let Ok((index, Some(pixels))) = reply {
                self.textures.insert(index, Some(pixels.load(ctx, "match")));
            }
        }

        if self.awaited < MOST_AWAITED && !self.textures.contains_key(&index) {
            self.textures.insert(index, None);
            self.awaited += 1;
            self.worker.send(Wanted {
                index,
                action: action.clone(),
                own: self.own.clone(),
            });
        }
        self.textures.get(&index)?.as_ref()
    }
}
