//! What the status line has to say.

use super::state::{Notice, Session};
use crate::platform::Instant;
use crate::ui::theme;

impl Session {
    pub fn tell(&mut self, text: &str) {
        self.notice = Some(Notice {
            text: text.to_owned(),
            is_error: false,
            since: Instant::now(),
            is_refusal: false,
        });
    }

    pub fn warn(&mut self, text: impl std::fmt::Display) {
        self.notice = Some(Notice {
            text: theme::sentence(&text.to_string()),
            is_error: true,
            since: Instant::now(),
            is_refusal: false,
        });
    }

    /// Keeps any warning that is showing.
    pub fn warn_too(&mut self, text: &str) {
        match self.notice.take().filter(|notice| notice.is_error) {
            Some(earlier) => self.warn(format!("{text} {}", earlier.text)),
            None => self.warn(text),
        }
    }
}
