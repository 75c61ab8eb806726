//! What a page tells the next one in its tab, so that a reload changes nothing.

use serde::{Deserialize, Serialize};

use crate::platform::{self, tab};
use crate::ui::Session;
use crate::ui::recovery::Unsaved;

#[derive(Serialize, Deserialize)]
pub struct Visit {
    pub process: u32,
    work: Unsaved,
    is_unsaved: bool,
    /// A link that is the same as this has been opened already.
    pub fragment: String,
}

impl Visit {
    pub fn last() -> Option<Self> {
        serde_json::from_str(&tab::take_note()?).ok()
    }

    /// Returns whether the browser has kept it.
    pub fn leave(session: &Session, fragment: &str) -> bool {
        let visit = Self {
            process: platform::process_id(),
            work: session.work(),
            is_unsaved: session.is_unsaved(),
            fragment: fragment.to_owned(),
        };
        serde_json::to_string(&visit).is_ok_and(|note| tab::leave_note(&note))
    }

    pub fn session(&self) -> Session {
        match self.is_unsaved {
            true => Session::recovered(self.work.clone()),
            false => Session::resumed(self.work.clone()),
        }
    }
}
