//! How well the 3D view is drawn: as well as the measured time of its frames allows, or as the user
//! says.

use std::time::Duration;

use super::Effort;
use crate::ops::choice;

choice! {
    #[derive(Default, serde::Serialize, serde::Deserialize)]
    pub enum DrawQuality {
        #[default]
        Automatic = "automatic",
        Low = "low",
        Medium = "medium",
        High = "high",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Grade {
    pub effort: Effort,
    /// A larger view is drawn at this size, and stretched.
    pub most_pixels: f32,
}

const fn grade(effort: Effort, most_pixels: f32) -> Grade {
    Grade {
        effort,
        most_pixels,
    }
}

/// Each takes two or three times as long as the one before.
const LADDER: [Grade; 7] = [
    grade(Effort::Least, 130_000.0),
    grade(Effort::Least, 400_000.0),
    grade(Effort::Modest, 400_000.0),
    grade(Effort::Modest, 900_000.0),
    grade(Effort::Modest, 2_100_000.0),
    grade(Effort::Full, 2_100_000.0),
    grade(Effort::Full, f32::MAX),
];
const STEEPEST_STEP: f32 = 3.0;
const TOP: usize = LADDER.len() - 1;
/// The first rung with textures and shadows. A still view is worth waiting for those.
const LOWEST_AT_REST: usize = 2;
/// But not this long, since nothing else is drawn meanwhile.
const UNBEARABLE: Duration = Duration::from_secs(3);

/// The longest that a frame should take while anything moves: thirty a second.
const IN_MOTION: Duration = Duration::from_millis(33);
/// And at rest. Windows resets a driver that takes two seconds.
const AT_REST: Duration = Duration::from_millis(1200);
/// A frame that takes less than this share of its time leaves room for the next rung.
const ROOMY: f32 = 0.25;
/// One slow frame may be another program's doing, unless it is this many times too long.
const HOPELESS: f32 = 3.0;
/// The roomy frames in a row that earn the next rung.
const FIRST_PATIENCE: u32 = 8;
const MOST_PATIENCE: u32 = 256;

/// Given the time of a frame at [`LOWEST_AT_REST`] or above.
fn lowest_at_rest(took: Duration) -> usize {
    LOWEST_AT_REST - usize::from(took > UNBEARABLE)
}

impl DrawQuality {
    /// `None` if it is for a [`Governor`] to say.
    pub fn grade(self) -> Option<Grade> {
        match self {
            Self::Automatic => None,
            Self::Low => Some(LADDER[1]),
            Self::Medium => Some(LADDER[4]),
            Self::High => Some(LADDER[TOP]),
        }
    }
}

/// Chooses one grade for motion and one for rest, from the time that frames have taken.
#[derive(Clone, Debug)]
pub struct Governor {
    moving: usize,
    resting: usize,
    /// The rung that was last too slow at rest. It is not tried again until frames get much quicker.
    too_slow_at_rest: Option<usize>,
    slow_frames: u32,
    roomy_frames: u32,
    /// It doubles with each step down, so that the view does not flicker between two rungs.
    patience: u32,
}

impl Governor {
    /// What is expected of the adapter only says where to start.
    pub fn new(is_likely_slow: bool) -> Self {
        let (moving, resting) = if is_likely_slow { (0, 3) } else { (4, 5) };
        Self {
            moving,
            resting,
            too_slow_at_rest: None,
            slow_frames: 0,
            roomy_frames: 0,
            patience: FIRST_PATIENCE,
        }
    }

    pub fn grade(&self, is_at_rest: bool) -> Grade {
        LADDER[self.rung(is_at_rest)]
    }

    fn rung(&self, is_at_rest: bool) -> usize {
        if is_at_rest {
            self.resting.max(self.moving)
        } else {
            self.moving
        }
    }

    /// Learns from a frame that was drawn at [`Self::grade`].
    pub fn record(&mut self, is_at_rest: bool, took: Duration) {
        if is_at_rest {
            self.record_at_rest(took);
        } else {
            self.record_in_motion(took.div_duration_f32(IN_MOTION));
        }
    }

    fn record_at_rest(&mut self, took: Duration) {
        let rung = self.rung(true);
        let share = took.div_duration_f32(AT_REST);
        let room = if self.too_slow_at_rest == Some(rung + 1) {
            ROOMY * ROOMY
        } else {
            ROOMY
        };
        if rung < LOWEST_AT_REST {
            // It may have come down here only because other work held up a frame.
            let next = took.mul_f32(STEEPEST_STEP);
            let has_failed = self.too_slow_at_rest == Some(LOWEST_AT_REST) && share >= room;
            self.resting = if has_failed {
                rung
            } else {
                lowest_at_rest(next)
            };
        } else if share > 1.0 {
            self.too_slow_at_rest = Some(rung);
            self.resting = rung.saturating_sub(1).max(lowest_at_rest(took));
            self.moving = self.moving.min(self.resting);
        } else if share < room {
            self.resting = (rung + 1).min(TOP);
        }

        // What is quick at rest will do for motion too.
        if took < IN_MOTION / 2 {
            self.moving = rung;
        }
    }

    /// `share` is of the time that the frame may take.
    fn record_in_motion(&mut self, share: f32) {
        self.slow_frames = if share > 1.0 { self.slow_frames + 1 } else { 0 };
        self.roomy_frames = if share < ROOMY {
            self.roomy_frames + 1
        } else {
            0
        };

        // A still view can afford at least one rung more than a moving one.
        if share <= 1.0 && self.too_slow_at_rest.is_none() {
            self.resting = self.resting.max(self.moving + 1).min(TOP);
        }
        // Nor must it be so much more that the driver gives up.
        let likely = |rung: usize| {
            IN_MOTION.mul_f32(share * STEEPEST_STEP.powi(rung as i32 - self.moving as i32))
        };
        let lowest = lowest_at_rest(likely(LOWEST_AT_REST));
        while share > HOPELESS && self.resting > lowest && likely(self.resting) > AT_REST {
            self.resting -= 1;
        }

        if self.moving > 0 && (self.slow_frames > 1 || share > HOPELESS) {
            self.moving -= 1;
            self.slow_frames = 0;
            self.patience = (2 * self.patience).min(MOST_PATIENCE);
        } else if self.moving < TOP && self.roomy_frames >= self.patience {
            self.moving += 1;
            self.roomy_frames = 0;
        }
    }
}
