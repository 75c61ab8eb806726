//! Colour in linear light, and its sRGB encoding.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::field::math::{lerp, pow, unit};

/// Linear light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rgb(pub [f32; 3]);

#[inline(always)]
pub fn to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 {
        encoded / 12.92
    } else {
        pow((encoded + 0.055) / 1.055, 2.4)
    }
}

#[inline(always)]
pub fn to_srgb(linear: f32) -> f32 {
    if linear <= 0.003_130_8 {
        linear * 12.92
    } else {
        1.055 * pow(linear, 1.0 / 2.4) - 0.055
    }
}

/// [`to_linear`] in a form that the compiler can run. The power of 2.4 is a square times its own
/// fifth root, which Newton's method finds.
const fn decoded(byte: u8) -> f32 {
    let encoded = byte as f64 / 255.0;
    if encoded <= 0.04045 {
        return (encoded / 12.92) as f32;
    }
    let base = (encoded + 0.055) / 1.055;
    let square = base * base;
    let mut root = 1.0;
    let mut step = 0;
    while step < 20 {
        root = 0.8 * root + 0.2 * square / (root * root * root * root);
        step += 1;
    }
    (square * root) as f32
}

const BYTE_TABLE_STEPS: usize = 16_383;
static BYTE_TABLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    (0..=BYTE_TABLE_STEPS)
        .map(|step| (to_srgb(step as f32 / BYTE_TABLE_STEPS as f32) * 255.0 + 0.5) as u8)
        .collect()
});

#[inline]
pub fn to_srgb_byte(linear: f32) -> u8 {
    BYTE_TABLE[(unit(linear) * BYTE_TABLE_STEPS as f32 + 0.5) as u32 as usize]
}

#[inline(always)]
pub fn luminance([red, green, blue]: [f32; 3]) -> f32 {
    // Written as differences so that a grey keeps its exact value.
    green + 0.2126 * (red - green) + 0.0722 * (blue - green)
}

#[inline(always)]
pub fn mix(from: [f32; 3], to: [f32; 3], t: f32) -> [f32; 3] {
    [
        lerp(from[0], to[0], t),
        lerp(from[1], to[1], t),
        lerp(from[2], to[2], t),
    ]
}

impl Rgb {
    pub fn from_bytes(srgb: [u8; 3]) -> Self {
        Self(srgb.map(|byte| to_linear(f32::from(byte) / 255.0)))
    }

    /// From `0xrrggbb`, for constants.
    pub const fn hex_code(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Self([decoded(red), decoded(green), decoded(blue)])
    }

    /// From `#rrggbb`.
    pub fn from_hex(text: &str) -> Option<Self> {
        let digits = text.trim().trim_start_matches('#');
        let valid = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        let [_, red, green, blue] = u32::from_str_radix(digits, 16)
            .ok()
            .filter(|_| valid)?
            .to_be_bytes();
        Some(Self::from_bytes([red, green, blue]))
    }

    pub fn bytes(self) -> [u8; 3] {
        self.0.map(to_srgb_byte)
    }

    pub fn hex(self) -> String {
        let [red, green, blue] = self.bytes();
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

/// At least one stop, from left to right within 0..1.
#[derive(Clone, Debug, PartialEq)]
pub struct Gradient(pub Vec<(f32, Rgb)>);

impl Gradient {
    pub fn at(&self, position: f32) -> [f32; 3] {
        let after = self.0.partition_point(|stop| stop.0 <= position);
        let left = self.0[after.saturating_sub(1)];
        let right = self.0[after.min(self.0.len() - 1)];
        mix(
            left.1.0,
            right.1.0,
            unit((position - left.0) / (right.0 - left.0).max(1e-9)),
        )
    }
}
