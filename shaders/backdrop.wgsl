// What fills the screen behind the land: the sky and any open sea, or else the map as a globe.

struct Screen {
    @builtin(position) clip: vec4f,
    // From -1 to 1, rightwards and upwards.
    @location(0) point: vec2f,
}

@vertex
fn screen_vertex(@builtin(vertex_index) index: u32) -> Screen {
    let point = vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0;
    return Screen(vec4f(point, 0.0, 1.0), point);
}

fn ray_through(point: vec2f) -> vec3f {
    return normalize(u.forward.xyz + point.x * u.right.xyz + point.y * u.up.xyz);
}

fn stars(ray: vec3f) -> vec3f {
    let cell = vec3i(floor(ray / (1.3 * u.eye.w)));
    return vec3f(0.5 * pow(hash(cell.xy, u32(cell.z)), 2500.0));
}

@fragment
fn backdrop(in: Screen) -> @location(0) vec4f {
    let ray = ray_through(in.point);
    var color = sky(ray);
    if ray.z < 0.0 && on(OPEN_SEA) {
        let reach = max(u.eye.z - u.levels.z, 0.1) / max(-ray.z, 1e-5);
        let p = u.eye.xyz + ray * reach;
        color = through_air(water(p, 400.0, vec3f(0.0), 1.0, reach * u.eye.w * (1.0 - 1.0 / min(ray.z, -1e-3))), p);
    } else if ray.z < 0.0 && !on(ENDLESS) {
        // Under a world with sides, the haze deepens into a quiet ground for it to stand against.
        color = mix(color, 0.3 * u.horizon.rgb * vec3f(0.75, 0.72, 0.7), ease(0.0, 0.75, sqrt(-ray.z)) * ease(0.3, 0.0, u.surroundings / max(u.whole.z, u.whole.w)));
    } else if !on(ATMOSPHERE) {
        color += stars(ray);
    }
    return develop(color);
}

// The globe has a radius of 1. The camera stands as many radii away as it would stand worlds from
// the land.
@fragment
fn globe(in: Screen) -> @location(0) vec4f {
    let ray = ray_through(in.point);
    let away = 1.05 + 1.9 * length(u.eye.xyz) / u.whole.z;
    let eye = -u.forward.xyz * away;
    let along = -dot(eye, ray);
    let miss = length(eye + ray * along);
    let normal = normalize(eye + ray * (along - sqrt(max(1.0 - miss * miss, 0.0))));
    let day = ease(-0.25, 0.35, dot(normal, u.sun.xyz));
    let air = vec3f(0.13, 0.3, 0.75) * day * f32(on(ATMOSPHERE));
    let space = stars(ray) + air * exp(-70.0 * max(miss - 1.0, 0.0));

    // With a heading of 0 the camera faces the middle of the map.
    let longitude = atan2(normal.x, -normal.y);
    let p = vec2f(longitude / (2.0 * PI), elevation(normal) / PI) * u.whole.zw;
    let pixel = u.eye.w * (away - 1.0) * u.whole.z / (2.0 * PI);
    let land = land_at(p, Footprint(vec2f(pixel, 0.0), vec2f(0.0, pixel)));
    let east = vec3f(cos(longitude), sin(longitude), 0.0);
    let wet = f32(on(WATER)) * ease(-0.5, 1.0, land.depth);
    let bumped = normalize(normal - (1.0 - wet) * 0.35 * (east * land.slope.x + cross(normal, east) * land.slope.y));
    let sea = mix(vec3f(0.004, 0.016, 0.055), vec3f(0.02, 0.1, 0.14), exp(-land.depth / 70.0));
    let albedo = mix(select(land.color, vec3f(0.36, 0.33, 0.29), on(CLAY)), sea, wet);
    let glint = 0.12 * wet * pow(max(dot(reflect(ray, normal), u.sun.xyz), 0.0), 40.0);
    var color = (albedo * (max(dot(bumped, u.sun.xyz), 0.0) * day + 0.008) + glint) * 2.5;
    color = mix(color, air, f32(on(ATMOSPHERE)) * (0.05 + 0.7 * pow(1.0 - saturate(-dot(ray, normal)), 3.0)));
    return develop(mix(color, space, ease(-1.0, 1.0, (miss - 1.0) / (u.eye.w * away))));
}
