//! `import.txt`: the steps and numbers to import a package, told from its manifest.

use super::Target;
use super::describe::tidy;
use super::manifest::Manifest;
use crate::node::role::FULL_CURRENT_M_PER_S;

/// What to do for any package, for one with layers, and for one in tiles.
struct Steps {
    always: Vec<String>,
    layers: String,
    tiles: &'static str,
}

pub fn instructions(manifest: &Manifest, target: Target) -> String {
    let mut layers: Vec<String> = Vec::new();
    for file in manifest
        .files
        .iter()
        .filter(|file| file.tile.is_none_or(|tile| tile == [0, 0]))
    {
        layers.extend(
            file.layers
                .iter()
                .map(|name| name.escape_debug().to_string()),
        );
    }

    let engine = match target {
        Target::Maps => maps(manifest),
        Target::Unreal => unreal(manifest),
        Target::Unity => unity(manifest),
        Target::Godot => godot(manifest),
        Target::Gltf => gltf(manifest),
    };
    let mut steps = engine.always;
    if !layers.is_empty() {
        steps.push(engine.layers);
        steps.push(
            "Give each layer its layer_N images: colour (sRGB), normal, roughness and height. Each \
             repeats over the tile_m that manifest.json gives it."
                .to_owned(),
        );
    }
    for water in ["water", "water_depth"]
        .into_iter()
        .filter_map(|role| manifest.first(role))
    {
        if let Some([low_m, high_m]) = water.range_m {
            steps.push(format!(
                "{} has a range of its own: its lowest code is {low_m} m and its highest {high_m} m.",
                water.path
            ));
        }
    }
    if let Some(flow) = manifest.first("water_flow") {
        steps.push(format!(
            "Import {} with sRGB off. Red and green are the current east and north, from \
             -{FULL_CURRENT_M_PER_S} to {FULL_CURRENT_M_PER_S} m/s, and blue is its speed.",
            flow.path
        ));
    }
    if let Some(splines) = manifest.first("splines") {
        steps.push(format!(
            "{} has the rivers and roads, as points with widths, in metres from the centre.",
            splines.path
        ));
    }
    if manifest.tiles.is_some() {
        steps.push(engine.tiles.to_owned());
    }

    let [columns, rows] = manifest.resolution;
    let [east_m, north_m] = manifest.size_m.map(tidy);
    let mut text = format!(
        "Package for {}: {columns} x {rows} samples over {east_m} x {north_m} m.\n\n",
        manifest.target
    );
    for (index, step) in steps.iter().enumerate() {
        text += &format!("{}. {step}\n", index + 1);
    }
    if !layers.is_empty() {
        text += &format!("\nLayers, in order: {}.\n", layers.join(", "));
    }
    text + &format!("\nRead back: {}.\n", manifest.check)
}

fn file<'a>(manifest: &'a Manifest, role: &str) -> &'a str {
    manifest.first(role).map_or("", |file| &file.path)
}

fn xyz(manifest: &Manifest, key: &str) -> String {
    let numbers = &manifest.import[key];
    format!("X {}, Y {}, Z {}", numbers[0], numbers[1], numbers[2])
}

fn maps(manifest: &Manifest) -> Steps {
    let height = file(manifest, "height");
    let [low_m, high_m] = manifest.height_range_m;
    let cell_m = &manifest.import["cell_size_m"];
    Steps {
        always: vec![
            format!(
                "{height} is 16-bit grey, north row first. Black is {low_m} m and white is \
                 {high_m} m."
            ),
            format!(
                "Samples are {} m apart east-west and {} m north-south.",
                cell_m[0], cell_m[1]
            ),
        ],
        layers: "The splat images hold four layers each, in red, green, blue and alpha. They are \
                 linear, and sum to 1."
            .to_owned(),
        tiles: "Tiles are numbered from the north-west and share one height range.",
    }
}

fn unreal(manifest: &Manifest) -> Steps {
    let height = file(manifest, "height");
    Steps {
        always: vec![
            format!("In Landscape mode choose Manage > New > Import from File, and pick {height}."),
            format!("Set Scale to {}.", xyz(manifest, "scale")),
            format!("Set Location to {}.", xyz(manifest, "location")),
        ],
        layers: "Give the landscape a material with these layers, and pick each weight file under \
                 Layers before importing."
            .to_owned(),
        tiles: "When Unreal asks whether to use a tiled image, answer yes.",
    }
}

fn unity(manifest: &Manifest) -> Steps {
    let height = file(manifest, "height");
    let resolution = &manifest.import["resolution"];
    Steps {
        always: vec![
            format!("Add a Terrain. In Terrain Settings choose Import Raw, and pick {height}."),
            format!(
                "Set Depth to 16 bit, Resolution to {resolution}, Byte Order to Windows, and leave \
                 Flip Vertically off."
            ),
            format!("Set Terrain Size to {}.", xyz(manifest, "size")),
            format!(
                "Set the terrain's Position to {}.",
                xyz(manifest, "position")
            ),
        ],
        layers: "Import the splat images with sRGB off, add the layers in order, and apply them \
                 with Terrain Toolbox > Splatmaps."
            .to_owned(),
        tiles: "Repeat for each tile, adding the size's X to the position for each x and taking \
                away its Z for each y.",
    }
}

fn godot(manifest: &Manifest) -> Steps {
    let height = file(manifest, "height");
    let import = &manifest.import;
    Steps {
        always: vec![
            format!("Open Terrain3D's importer scene, and set Height File Name to {height}."),
            format!(
                "Set Import Position to {}, {}. Leave Import Scale at 1 and Height Offset at 0.",
                import["position"][0], import["position"][1]
            ),
            format!(
                "Set the terrain's Vertex Spacing to {}, with a Region Size of {}.",
                import["vertex_spacing"], import["region_size"]
            ),
        ],
        layers: format!(
            "Set Control File Name to {}, and add the textures in the order of the layers, from \
             id 0.",
            file(manifest, "control")
        ),
        tiles: "Repeat for each tile, adding its first_sample from manifest.json to the Import \
                Position.",
    }
}

fn gltf(manifest: &Manifest) -> Steps {
    Steps {
        always: vec![format!(
            "Import {}: {} triangles in metres, with Y up and north towards -Z.",
            file(manifest, "mesh"),
            manifest.check.triangles
        )],
        layers: "The splat images hold four layers each, on the mesh's texture coordinates."
            .to_owned(),
        tiles: "Every tile is already in its place; import them all at the origin.",
    }
}
