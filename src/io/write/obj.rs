//! Wavefront OBJ, with the same axes as glTF.

use std::io::{self, Write};

use crate::ops::mesh::Mesh;

pub fn write(mesh: &Mesh, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Metres; x east, y up, z south\no terrain")?;
    for vertex in mesh.vertices() {
        let [x, y, z] = vertex.position_m;
        let [u, v] = vertex.texture;
        let [east, up, south] = vertex.normal;
        writeln!(
            out,
            "v {x} {y} {z}\nvt {u:.6} {:.6}\nvn {east:.4} {up:.4} {south:.4}",
            1.0 - v
        )?;
    }
    mesh.triangles
        .iter()
        .map(|corners| corners.map(|corner| corner + 1))
        .try_for_each(|[a, b, c]| writeln!(out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}"))
}
