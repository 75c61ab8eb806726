//! glTF 2.0, in one file: binary, or JSON with its buffer inside.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::field::Range;
use crate::ops::mesh::{Mesh, MeshVertex};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTEX_BUFFER: u32 = 34_962;
const INDEX_BUFFER: u32 = 34_963;
const CLAMP_TO_EDGE: u32 = 33_071;

/// The buffer, and the views into it.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
}

impl Buffer {
    fn add(&mut self, bytes: impl IntoIterator<Item = u8>, mut view: Value) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(bytes);
        (view["buffer"], view["byteOffset"], view["byteLength"]) =
            (0.into(), start.into(), (self.bytes.len() - start).into());
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.views.push(view);
        self.views.len() - 1
    }

    fn attribute<const N: usize>(
        &mut self,
        mesh: &Mesh,
        part: impl Fn(MeshVertex) -> [f32; N],
    ) -> Value {
        let view = self.add(
            mesh.vertices().flat_map(part).flat_map(f32::to_le_bytes),
            json!({ "target": VERTEX_BUFFER }),
        );
        json!({
            "bufferView": view,
            "componentType": FLOAT,
            "count": mesh.samples.len(),
            "type": format!("VEC{N}"),
        })
    }
}

/// `color_png` becomes the base colour.
pub fn write(
    mesh: &Mesh,
    color_png: Option<Vec<u8>>,
    binary: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut buffer = Buffer::default();
    let mut positions = buffer.attribute(mesh, |vertex| vertex.position_m);
    let bounds = [0, 1, 2].map(|axis| {
        Range::of(
            &mesh
                .vertices()
                .map(|vertex| vertex.position_m[axis])
                .collect::<Vec<_>>(),
        )
    });
    (positions["min"], positions["max"]) = (
        json!(bounds.map(|range| range.low)),
        json!(bounds.map(|range| range.high)),
    );
    let normals = buffer.attribute(mesh, |vertex| vertex.normal);
    let texture = buffer.attribute(mesh, |vertex| vertex.texture);
    let view = buffer.add(
        mesh.triangles
            .iter()
            .flatten()
            .flat_map(|corner| corner.to_le_bytes()),
        json!({ "target": INDEX_BUFFER }),
    );
    let indices = json!({
        "bufferView": view,
        "componentType": UNSIGNED_INT,
        "count": 3 * mesh.triangles.len(),
        "type": "SCALAR",
    });
    let attributes = json!({ "POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2 });
    let surface = json!({ "metallicFactor": 0, "roughnessFactor": 1 });

    let mut root = json!({
        "asset": { "version": "2.0", "generator": "Orograph" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "terrain", "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": attributes, "indices": 3, "material": 0 }] }],
        "materials": [{ "name": "terrain", "pbrMetallicRoughness": surface }],
        "accessors": [positions, normals, texture, indices],
    });
    if let Some(png) = color_png {
        root["images"] =
            json!([{ "bufferView": buffer.add(png, json!({})), "mimeType": "image/png" }]);
        root["samplers"] = json!([{ "wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE }]);
        root["textures"] = json!([{ "source": 0, "sampler": 0 }]);
        root["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": 0 });
    }
    (root["bufferViews"], root["buffers"]) = (
        buffer.views.into(),
        json!([{ "byteLength": buffer.bytes.len() }]),
    );
    if !binary {
        root["buffers"][0]["uri"] = format!(
            "data:application/octet-stream;base64,{}",
            BASE64_STANDARD.encode(&buffer.bytes)
        )
        .into();
        return Ok(serde_json::to_writer(out, &root)?);
    }
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let length = |bytes: usize| {
        u32::try_from(bytes).map(u32::to_le_bytes).map_err(|_| {
            io::Error::other("a glTF file holds at most 4 GiB; simplify the mesh or use tiles")
        })
    };
    out.write_all(
        &[
            *b"glTF",
            length(2)?,
            length(28 + text.len() + buffer.bytes.len())?,
            length(text.len())?,
            *b"JSON",
        ]
        .concat(),
    )?;
    out.write_all(&text)?;
    out.write_all(&[length(buffer.bytes.len())?, *b"BIN\0"].concat())?;
    out.write_all(&buffer.bytes)
}
