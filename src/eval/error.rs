//! Why a node has no result, and its wording.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::document::Problem;
use crate::node::Failure;

/// A node's failure, which everything that depends on the node shares.
#[derive(Clone, Debug, thiserror::Error)]
pub struct NodeError {
    pub node: Arc<str>,
    pub fault: NodeFault,
}

#[derive(Clone, Debug)]
pub enum NodeFault {
    /// Its settings or wires are wrong, so it did not run.
    Invalid(Arc<Problem>),
    TooManySamples {
        width: usize,
        height: usize,
    },
    Failed(Arc<Failure>),
    /// With the panic's message.
    Panicked(String),
    /// Any of those, once a worker has put it into words and sent it.
    Worded(String),
}

impl fmt::Display for NodeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let node = &self.node;
        match &self.fault {
            NodeFault::Invalid(problem) => problem.fmt(out),
            NodeFault::TooManySamples { width, height } => {
                write!(
                    out,
                    "node \"{node}\" is asked for {width} × {height} samples at once, which is \
                     too many"
                )
            }
            NodeFault::Failed(failure) => write!(out, "node \"{node}\": {failure}"),
            NodeFault::Worded(text) => out.write_str(text),
            NodeFault::Panicked(cause) => {
                write!(
                    out,
                    "node \"{node}\": it stopped on a bug in Orograph ({cause})"
                )
            }
        }
    }
}

impl Serialize for NodeError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.node, self.to_string()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for NodeError {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (node, text) = Deserialize::deserialize(deserializer)?;
        Ok(Self {
            node,
            fault: NodeFault::Worded(text),
        })
    }
}
