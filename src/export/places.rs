//! A build lies on the Earth where the first import that it is made from does.

use std::collections::HashMap;

use super::{BuildError, BuildPlan, Target};
use crate::document::{Graph, NodeIndex, Port};
use crate::io::geo::Place;
use crate::io::write::Sidecar;
use crate::node::Role;

/// What each import that has been read says.
struct Places<'a> {
    graph: &'a Graph,
    known: HashMap<NodeIndex, Option<Place>>,
}

impl Places<'_> {
    /// One that names its coordinate system comes before one that only has coordinates. A file that
    /// cannot be read has no place, and its node says why.
    fn of(&mut self, port: Port) -> Option<Place> {
        let graph = self.graph;
        let upstream: Vec<NodeIndex> = graph.upstream(port.node).collect();
        let mut unnamed = None;
        for (node, vertex) in graph
            .vertices()
            .filter(|(node, vertex)| upstream.contains(node) && !vertex.entry.bypass)
        {
            let Role::Import(import) = vertex.role() else {
                continue;
            };
            if vertex.awaits_a_host() {
                continue;
            }
            let read = || import.place(&import.read(&graph.folder).ok()?, graph.world.size_m);
            match self.known.entry(node).or_insert_with(read) {
                Some(place) if place.crs.is_some() => return Some(place.clone()),
                place => unnamed = unnamed.or(place.clone()),
            }
        }
        unnamed
    }
}

impl BuildPlan {
    /// With the place of each file. This reads the imports, and so is no part of an estimate.
    pub(super) fn on_earth(mut self, graph: &Graph) -> Result<Self, BuildError> {
        let mut places = Places {
            graph,
            known: HashMap::new(),
        };
        for package in &mut self.packages {
            package.place = places.of(package.height);
        }

        for product in self
            .batches
            .iter_mut()
            .flat_map(|batch| &mut batch.products)
        {
            let package = product.package.map(|index| &self.packages[index]);
            product.place = match package {
                Some(package) => package.place.clone(),
                None => places.of(product.contents[0].ports()[0]),
            };
            // An engine has no use for them.
            if package.is_none_or(|package| package.target == Target::Maps) {
                let crs = product.place.as_ref().and_then(|place| place.crs.as_ref());
                product
                    .sidecars
                    .extend(crs.and_then(|crs| Sidecar::of_crs(product.format, crs)));
            }
        }
        self.check_paths(graph).map(|()| self)
    }
}
