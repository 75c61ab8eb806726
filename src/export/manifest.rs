//! A package's manifest, and the steps and numbers to import it.

use serde_json::{Value, json};

use super::Target;
use super::package::Package;
use super::plan::{BuildPlan, Product};
use super::tiling::Tiling;
use super::verify::Check;
use crate::field::Range;
use crate::ops::Choice;

/// Shortens a number to what is worth typing.
fn tidy(number: f64) -> f64 {
    format!("{number:.7e}").parse().unwrap_or(number)
}

pub struct Description<'a> {
    package: &'a Package,
    products: Vec<(&'a Tiling, &'a Product)>,
    low_m: f64,
    high_m: f64,
    check: Check,
}

impl<'a> Description<'a> {
    pub fn new(plan: &'a BuildPlan, index: usize, range: Range, check: Check) -> Self {
        let products =
            plan.batches.iter().flat_map(|batch| batch.products.iter().map(move |product| (&batch.tiling, product)));
        // By way of their shortest decimal forms, so that 0.1 stays 0.1.
        let [low_m, high_m] = [range.low, range.high].map(|metres| metres.to_string().parse().unwrap_or_default());
        Self {
            package: &plan.packages[index],
            products: products.filter(|(_, product)| product.package == Some(index)).collect(),
            low_m,
            high_m,
            check,
        }
    }

    fn import(&self) -> Value {
        let (tiling, span_m) = (&self.package.tiling, self.high_m - self.low_m);
        let (cell_m, tile) = (tiling.grid.cell_m(), tiling.window([0, 0]));
        let (west_m, north_m) = (tile.east_m(0), tile.north_m(0));
        match self.package.target {
            Target::Maps => {
                json!({ "cell_size_m": cell_m.map(tidy), "height_m": tidy(span_m), "offset_m": self.low_m })
            }
            Target::Unreal => json!({
                "scale": ([100.0 * cell_m[0], 100.0 * cell_m[1], 100.0 * span_m / 512.0].map(tidy)),
                "location": [0.0, 0.0, tidy(100.0 * (self.low_m + self.high_m) / 2.0)],
            }),
            Target::Unity => json!({
                "resolution": tile.width,
                "depth": 16,
                "byte_order": "Windows",
                "flip_vertically": false,
                "size": ([cell_m[0] * (tile.width - 1) as f64, span_m, cell_m[1] * (tile.height - 1) as f64].map(tidy)),
                "position": ([west_m, self.low_m, tile.north_m(tile.height - 1)].map(tidy)),
            }),
            Target::Godot => json!({
                "vertex_spacing": tidy(cell_m[0]),
                "region_size": 256,
                "position": ([west_m, -north_m].map(|metres| (metres / cell_m[0] / 256.0).round() as i64 * 256)),
                "height_scale": 1,
                "height_offset": 0,
            }),
            Target::Gltf => json!({ "unit": "m", "up": "+Y", "north": "-Z", "triangles": self.check.triangles }),
        }
    }

    fn file_name(tiling: &Tiling, product: &Product, tile: [u32; 2]) -> String {
        tiling.path(&product.path, tile).file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn manifest(&self) -> String {
        let tiling = &self.package.tiling;
        let entry = |tiling: &Tiling, product: &Product, tile: [u32; 2]| {
            let mut entry = json!({ "role": product.role, "path": Self::file_name(tiling, product, tile) });
            if !product.layers.is_empty() {
                entry["layers"] = json!(product.layers);
            }
            if tiling.tiles.is_some() {
                (entry["tile"], entry["first_sample"]) = (json!(tile), json!(tiling.window(tile).first()));
            }
            entry
        };
        let files = self
            .products
            .iter()
            .flat_map(|(tiling, product)| tiling.all_tiles().into_iter().map(move |tile| entry(tiling, product, tile)));
        let mut manifest = json!({
            "generator": concat!("Orograph ", env!("CARGO_PKG_VERSION")),
            "target": self.package.target.name(),
            "size_m": tiling.size_m(),
            "resolution": tiling.samples,
            "height_range_m": [self.low_m, self.high_m],
            "first_row": if self.package.target == Target::Unity { "south" } else { "north" },
            "normal_green": if self.package.target == Target::Unreal { "down" } else { "up" },
            "import": self.import(),
            "check": self.check,
            "files": files.chain([json!({ "role": "instructions", "path": "import.txt" })]).collect::<Vec<_>>(),
        });
        if let Some(tiles) = tiling.tiles {
            (manifest["tiles"], manifest["shared_edges"]) = (json!(tiles), json!(tiling.shared_edges));
        }
        format!("{manifest:#}\n")
    }

    fn steps(&self) -> Vec<String> {
        let (import, file) = (self.import(), |role: &str| {
            let found = self.products.iter().find(|(_, product)| product.role == role);
            found.map(|(tiling, product)| Self::file_name(tiling, product, [0, 0])).unwrap_or_default()
        });
        let xyz = |key: &str| format!("X {}, Y {}, Z {}", import[key][0], import[key][1], import[key][2]);
        let (height, has_layers) =
            (file("height"), self.products.iter().any(|(_, product)| !product.layers.is_empty()));
        let (mut steps, layers, tiles) = match self.package.target {
            Target::Maps => (
                vec![
                    format!("{height} is 16-bit grey, north row first. Black is {} m and white is {} m.", self.low_m, self.high_m),
                    format!("Samples are {} m apart east-west and {} m north-south.", import["cell_size_m"][0], import["cell_size_m"][1]),
                ],
                "The splat images hold four layers each, in red, green, blue and alpha. They are linear, and sum to 1.".to_owned(),
                "Tiles are numbered from the north-west and share one height range.",
            ),
            Target::Unreal => (
                vec![
                    format!("In Landscape mode choose Manage > New > Import from File, and pick {height}."),
                    format!("Set Scale to {}.", xyz("scale")),
                    format!("Set Location to {}.", xyz("location")),
                ],
                "Give the landscape a material with these layers, and pick each weight file under Layers before importing.".to_owned(),
                "When Unreal asks whether to use a tiled image, answer yes.",
            ),
            Target::Unity => (
                vec![
                    format!("Add a Terrain. In Terrain Settings choose Import Raw, and pick {height}."),
                    format!("Set Depth to 16 bit, Resolution to {}, Byte Order to Windows, and leave Flip Vertically off.", import["resolution"]),
                    format!("Set Terrain Size to {}.", xyz("size")),
                    format!("Set the terrain's Position to {}.", xyz("position")),
                ],
                "Import the splat images with sRGB off, add the layers in order, and apply them with Terrain Toolbox > Splatmaps.".to_owned(),
                "Repeat for each tile, adding the size's X to the position for each x and taking away its Z for each y.",
            ),
            Target::Godot => (
                vec![
                    format!("Open Terrain3D's importer scene, and set Height File Name to {height}."),
                    format!("Set Import Position to {}, {}. Leave Import Scale at 1 and Height Offset at 0.", import["position"][0], import["position"][1]),
                    format!("Set the terrain's Vertex Spacing to {}, with a Region Size of 256.", import["vertex_spacing"]),
                ],
                format!("Set Control File Name to {}, and add the textures in the order of the layers, from id 0.", file("control")),
                "Repeat for each tile, adding its first_sample from manifest.json to the Import Position.",
            ),
            Target::Gltf => (
                vec![format!("Import {}: {} triangles in metres, with Y up and north towards -Z.", file("mesh"), self.check.triangles)],
                "The splat images hold four layers each, on the mesh's texture coordinates.".to_owned(),
                "Every tile is already in its place; import them all at the origin.",
            ),
        };
        steps.extend(has_layers.then_some(layers));
        steps.extend(self.package.tiling.tiles.map(|_| tiles.to_owned()));
        steps
    }

    pub fn instructions(&self) -> String {
        let ([columns, rows], [east_m, north_m]) =
            (self.package.tiling.samples, self.package.tiling.size_m().map(tidy));
        let mut text = format!(
            "Package for {}: {columns} x {rows} samples over {east_m} x {north_m} m.\n\n",
            self.package.target.name()
        );
        text.extend(self.steps().iter().zip(1..).map(|(step, number)| format!("{number}. {step}\n")));
        let layers: Vec<String> = self
            .products
            .iter()
            .flat_map(|(_, product)| &product.layers)
            .map(|name| name.escape_debug().to_string())
            .collect();
        if !layers.is_empty() {
            text += &format!("\nLayers, in order: {}.\n", layers.join(", "));
        }
        text + &format!("\nRead back: {}.\n", self.check)
    }
}
