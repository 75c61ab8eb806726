//! A build, as a worker is asked for it and answers.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::document::Graph;
use crate::export::{self, BuildError, Report, Request};
use crate::field::Progress;
use crate::io::WriteError;
use crate::platform::{self, ABILITIES, Outbox, Service};

/// A graph, and how it is to be built.
#[derive(Clone, Serialize, Deserialize)]
pub struct Order {
    pub graph: Arc<Graph>,
    pub request: Request,
}

impl Order {
    pub fn is_same(&self, other: &Self) -> bool {
        self.request == other.request && self.graph.is_same_land(&other.graph)
    }
}

#[derive(Serialize, Deserialize)]
pub enum Outcome {
    Built(Report),
    /// With whole sentences for the user.
    Failed {
        text: String,
        is_cancelled: bool,
    },
}

pub struct Builder(Outbox<Outcome>);

impl Service for Builder {
    const NAME: &'static str = "build";
    type Request = Order;
    type Reply = Outcome;

    fn new(outbox: Outbox<Outcome>) -> Self {
        Self(outbox)
    }

    fn serve(&mut self, Order { graph, request }: Order, progress: &Progress) {
        let built = export::build(&graph, &request, progress).and_then(|report| {
            platform::hand_over_together(&request.out, &report.files)
                .map_err(WriteError::at(&request.out))?;
            Ok(report)
        });
        self.0.send(match built {
            Ok(report) => Outcome::Built(report),
            Err(error) => Outcome::Failed {
                text: failure_text(&error, &request),
                is_cancelled: matches!(error, BuildError::Cancelled(_)),
            },
        });
    }

    fn files(order: &Order) -> Vec<PathBuf> {
        order.graph.all_files_read()
    }
}

fn failure_text(error: &BuildError, request: &Request) -> String {
    let state = match (error, request.tiles) {
        _ if !ABILITIES.has_folders => "",
        (BuildError::NotInPlace(_), _) => "",
        (_, Some(_)) => " Finished tiles are kept, and the next build goes on from them.",
        (_, None) => " Earlier files are as they were.",
    };
    format!("Not built: {error}.{state}")
}
