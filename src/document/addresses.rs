//! Finding the nodes and ports of a graph by name.

use std::collections::HashSet;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Graph, NodeIndex, Part, Port, Scope, Vertex, WireError};
use crate::node::{Kind, Yields, did_you_mean};
use crate::ops::Choice;

/// The nearest name is sought among at most this many nodes, which keeps a huge broken graph quick.
const MOST_SEARCHED: usize = 1000;

/// An output by the path of its node, which holds in any graph of the same document.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PortPath(Arc<str>, usize);

impl Graph {
    pub fn path_of(&self, port: Port) -> PortPath {
        PortPath(self[port.node].path.clone(), port.output)
    }

    pub fn port_at(&self, PortPath(path, output): &PortPath) -> Option<Port> {
        self.index_of(path).map(|node| Port {
            node,
            output: *output,
        })
    }

    /// One of the graph's own nodes by its name, or any by its path.
    pub fn index_of(&self, path: &str) -> Option<NodeIndex> {
        let by_path = || {
            self.vertices()
                .find(|(_, vertex)| *vertex.path == *path)
                .map(|(node, _)| node)
        };
        self.member(None, path)
            .or_else(|| path.contains('/').then(by_path)?)
    }

    pub fn paths(&self) -> HashSet<&str> {
        self.vertices().map(|(_, vertex)| &*vertex.path).collect()
    }

    pub fn member(&self, scope: Scope, name: &str) -> Option<NodeIndex> {
        self.by_name.get(&scope)?.get(name).copied()
    }

    /// The nodes of one scope, in the order of the file.
    pub fn members(&self, scope: Scope) -> impl Iterator<Item = (NodeIndex, &Vertex)> {
        let members = self
            .by_name
            .get(&scope)
            .into_iter()
            .flat_map(IndexMap::values);
        members.map(|&node| (node, &self[node]))
    }

    /// Finds `"node"` or `"node.port"`, where the node may be a path.
    pub fn port(&self, address: &str) -> Result<Port, WireError> {
        self.find_port(None, address, |name| self.index_of(name))
    }

    /// The same as a wire in some scope means it.
    pub fn port_in(&self, scope: Scope, address: &str) -> Result<Port, WireError> {
        self.find_port(scope, address, |name| self.member(scope, name))
    }

    fn find_port(
        &self,
        scope: Scope,
        address: &str,
        find: impl Fn(&str) -> Option<NodeIndex>,
    ) -> Result<Port, WireError> {
        let (name, port) = match address.rsplit_once('.') {
            Some((name, port)) if find(address).is_none() => (name, Some(port)),
            _ => (address, None),
        };
        let Some(node) = find(name) else {
            let names = self
                .members(scope)
                .take(MOST_SEARCHED)
                .map(|(_, vertex)| &*vertex.name);
            return Err(WireError::NoNode {
                node: name.to_owned(),
                hint: did_you_mean(name, names),
            });
        };

        let vertex = &self[node];
        let output = match port {
            _ if !vertex.has_known_ports() => 0,
            _ if vertex.outputs.is_empty() => {
                return Err(WireError::NoOutputs {
                    node: name.to_owned(),
                });
            }
            Some(port) => vertex.find_output(port)?,
            None => 0,
        };
        Ok(Port { node, output })
    }

    /// [`Self::port`], and then [`Self::through_bypass`]: what to evaluate for an address.
    pub fn supplier(&self, address: &str) -> Result<Port, WireError> {
        let port = self.through_bypass(self.port(address)?);
        port.ok_or_else(|| WireError::Bypassed {
            address: address.to_owned(),
        })
    }

    /// The inverse of [`Self::port_in`].
    pub fn address(&self, port: Port) -> String {
        let vertex = &self[port.node];
        match vertex.outputs.get(port.output) {
            Some(output) if port.output > 0 || vertex.part() == Part::Inlet => {
                format!("{}.{output}", vertex.name)
            }
            _ => vertex.name.to_string(),
        }
    }

    /// What an output is called. One that hands on any kind goes by the kind that it has now.
    pub fn output_label(&self, port: Port) -> &str {
        let vertex = &self[port.node];
        let is_any_kind = match vertex.spec() {
            Some(spec) => spec
                .outputs
                .get(port.output)
                .is_some_and(|output| output.yields == Yields::LikeInput),
            None => matches!(vertex.part(), Part::Reroute | Part::Link),
        };
        match vertex.outputs.get(port.output) {
            Some(name) if !is_any_kind => name,
            _ => self.kind(port).unwrap_or(Kind::Height).name(),
        }
    }

    /// How often a group is used, counting each use of any group around it.
    pub fn count_copies(&self, group: &str) -> usize {
        let is_use = |(_, vertex): &(NodeIndex, &Vertex)| vertex.entry.group() == Some(group);
        self.vertices().filter(is_use).count()
    }
}
