//! The files that each engine wants of a terrain.

use std::path::PathBuf;

use super::Target;
use super::content::Content;
use super::plan::{Coding, Product, layer_names};
use super::tiling::Tiling;
use crate::document::{Graph, NodeIndex};
use crate::io::path::file_name_part;
use crate::io::write::Format;
use crate::nodes::output::terrain::Terrain;
use crate::ops::Choice;

const PREVIEW_CELLS: u32 = 1024;

pub struct Package {
    pub node: NodeIndex,
    pub folder: PathBuf,
    pub target: Target,
    pub tiling: Tiling,
    pub coding: Coding,
}

impl Package {
    /// The manifest, and the import steps.
    pub fn text_paths(&self) -> [PathBuf; 2] {
        ["manifest.json", "import.txt"].map(|name| self.folder.join(name))
    }

    fn product(&self, role: &'static str, name: &str, format: Format, content: Content) -> Product {
        Product::new(role, self.folder.join(format!("{name}.{}", format.name())), format, content)
    }

    pub fn products(&self, graph: &Graph, terrain: &Terrain) -> Vec<(Tiling, Product)> {
        let source = |input: &str| graph[self.node].source(input);
        let Some(height) = source("height") else { return Vec::new() };
        let (color, light, water) = (source("color").or(source("splat")), source("light"), source("water"));
        let painted = color.map(|port| Content::Color { port, srgb: true, bytes: true });
        let level = |role: &'static str, port| {
            let format = match self.target {
                Target::Unity => Format::Raw,
                Target::Godot => Format::Exr,
                _ => Format::Png,
            };
            Product {
                coding: self.coding,
                south_first: self.target == Target::Unity,
                ..self.product(role, role, format, Content::Scalar(port))
            }
        };
        let mut products = vec![level("height", height)];
        if self.target == Target::Gltf {
            let contents = std::iter::once(Content::Scalar(height)).chain(painted.clone()).collect();
            products.push(Product {
                contents,
                mesh_error_m: terrain.mesh_error,
                ..self.product("mesh", "terrain", Format::Glb, Content::Scalar(height))
            });
        }
        products.push(self.product(
            "normal",
            "normal",
            Format::Png,
            Content::Normal { height, green_up: self.target != Target::Unreal },
        ));
        products.extend(source("splat").into_iter().flat_map(|splat| self.weights(splat, layer_names(graph, splat))));
        products.extend(painted.map(|content| self.product("color", "color", Format::Png, content)));
        products.extend(light.map(|port| self.product("light", "light", Format::Png, Content::Grey(port))));
        products.extend(water.map(|port| level("water", port)));
        products
            .extend(source("plants").map(|port| self.product("plants", "plants", Format::Csv, Content::Points(port))));
        let small = self.tiling.tiles.is_none() && self.tiling.grid.cells() <= 2 * PREVIEW_CELLS;
        let preview_tiling = if small {
            self.tiling
        } else {
            Tiling::whole(self.tiling.grid.level(PREVIEW_CELLS.min(self.tiling.grid.cells().next_power_of_two())))
        };
        let preview = self.product("preview", "preview", Format::Png, Content::Preview { height, color, light, water });
        products.into_iter().map(|product| (self.tiling, product)).chain([(preview_tiling, preview)]).collect()
    }

    fn weights(&self, splat: crate::document::Port, names: Vec<String>) -> Vec<Product> {
        if self.target == Target::Godot {
            return vec![Product {
                layers: names,
                ..self.product("control", "control", Format::Exr, Content::Control(splat))
            }];
        }
        let channels = if self.target == Target::Unreal { 1 } else { 4 };
        let file = |(index, layers): (usize, &[String])| {
            let name = if channels == 1 {
                format!("weight_{}_{}", index + 1, file_name_part(&layers[0]))
            } else {
                format!("splat_{}", index + 1)
            };
            let content = Content::Weights {
                splat,
                first: index * channels,
                channels,
                centred: self.target == Target::Unity,
                bytes: true,
            };
            Product { layers: layers.to_vec(), ..self.product("splat", &name, Format::Png, content) }
        };
        names.chunks(channels).enumerate().map(file).collect()
    }
}
