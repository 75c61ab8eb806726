// The splat's materials, as detail over the colour map. Mipmaps fade it to nothing with distance.

struct Detail {
    // Multiplies the colour.
    tint: vec3f,
    bump: f32,
    // Tilts the normal.
    lean: vec3f,
}

// The second, much larger use of a texture hides the first one's repeats and gives detail further
// away.
const FAR_SCALE = 0.093;

// `axes` takes a position to the texture's plane.
fn project(layer: i32, axes: mat2x3f, p: vec3f, across: vec3f, down: vec3f) -> Detail {
    let uv = p * axes;
    let dx = across * axes;
    let dy = down * axes;
    let near = textureSampleGrad(material_maps, tiled, uv, 2 * layer, dx, dy);
    let near_bumps = textureSampleGrad(material_maps, tiled, uv, 2 * layer + 1, dx, dy);
    let far = textureSampleGrad(material_maps, tiled, uv * FAR_SCALE, 2 * layer + 1, dx * FAR_SCALE, dy * FAR_SCALE);
    let rise = (near_bumps.xy - 0.502) + 0.8 * (far.xy - 0.502);
    return Detail(3.0 * near.rgb * mix(1.0, 3.0 * far.b, 0.7), 0.6 * near.a + 0.4 * far.a, -2.2 * (axes * rise));
}

fn triplanar(layer: i32, shares: vec3f, p: vec3f, across: vec3f, down: vec3f) -> Detail {
    var axes = array(mat2x3f(0.0, 1.0, 0.0, 0.0, 0.0, -1.0), mat2x3f(1.0, 0.0, 0.0, 0.0, 0.0, -1.0), mat2x3f(1.0, 0.0, 0.0, 0.0, -1.0, 0.0));
    var sum = Detail(vec3f(0.0), 0.0, vec3f(0.0));
    for (var axis = 0; axis < 3; axis++) {
        if shares[axis] > 0.0 {
            let one = project(layer, axes[axis], p, across, down);
            sum = Detail(sum.tint + one.tint * shares[axis], sum.bump + one.bump * shares[axis], sum.lean + one.lean * shares[axis]);
        }
    }
    return sum;
}

fn ground_detail(position: vec3f, normal: vec3f, across: vec3f, down: vec3f, foot: Footprint) -> Detail {
    let pixel = length(across) + length(down);
    var p = position + vec3f(u.texture_origin, 0.0);
    // Bending the textures slowly keeps their repeats from lining up.
    p += 9.0 * noise(p.xy / 1024.0, 0.01).xyz;
    var weights = array(paint_at(1, position.xy, foot), paint_at(2, position.xy, foot));
    var shares = max(normal * normal - 0.2, vec3f(0.0));
    shares /= shares.x + shares.y + shares.z;
    var plain = vec3f(1e-6);
    var sum = Detail(vec3f(1e-6), 1e-6, vec3f(0.0));
    var used = 1e-6;
    for (var layer = 0; layer < i32(u.layer_count); layer++) {
        let weight = weights[layer / 4][layer % 4] - 0.02;
        if weight > 0.0 {
            let material = u.layers[layer];
            let one = triplanar(layer, shares, p / material.w, across / material.w, down / material.w);
            // Up close, each layer shows where its bumps stand highest, so that layers interlock
            // and do not dissolve.
            let nearness = smoothstep(0.3 * material.w, 0.03 * material.w, pixel);
            let share = weight * exp2(nearness * (5.0 * weight + 16.0 * (one.bump - 0.5)));
            plain += weight * material.rgb;
            used += weight;
            sum = Detail(sum.tint + share * material.rgb * one.tint, sum.bump + share, sum.lean + share * one.lean);
        }
    }
    return Detail(sum.tint / sum.bump / (plain / used), 0.0, sum.lean / sum.bump);
}
