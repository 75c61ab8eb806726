//! How a node behaves where the edges of a world that wraps meet.

use crate::field::Wrap;
use crate::ops::charts::Pattern;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Seam {
    /// It joins as it is: its inputs go on past the seam, and so does noise.
    Joins,
    /// Likewise, but it works on neighbouring samples, which crowd at a sphere's poles. The
    /// evaluator fades its first output to its first input there, and its masks to black.
    FadesAtPoles,
    /// Likewise, but there is nothing to fade to, so it tells the user.
    SqueezedAtPoles,
    /// It has no inputs, and draws on an endless plane. The evaluator lays that on the world.
    Laid(Pattern),
    /// It cannot join, for this reason.
    Open(&'static str),
}

impl Seam {
    /// What the user must be told, in a world that wraps so.
    pub fn warning(self, wrap: Wrap) -> Option<String> {
        match (self, wrap) {
            (_, Wrap::None) => None,
            (Self::Open(reason), _) => Some(format!(
                "does not join across the world's seam, since {reason}"
            )),
            (Self::SqueezedAtPoles, Wrap::Sphere) => Some(
                "works on the flat map, so what it makes is squeezed near the poles".to_owned(),
            ),
            _ => None,
        }
    }
}
