//! What the nodes that read the lie of the land share.

use crate::field::Edge;
use crate::node::Input;
use crate::node::port_types::Height;
use crate::nodes::cover::{Grade, Lie, Runoff, wetness};
use crate::nodes::prelude::*;

/// The bearing of the midday sun, where a node has no use for it.
pub const SOUTH: f64 = 180.0;

/// The input that holds the land. The node's one level has its [`Grade`], and perhaps its
/// [`Runoff`].
pub struct Reader(pub Input<Height>);

impl Reader {
    pub fn needs(&self, needs: &mut Needs) {
        for window in Lie::sources(needs.window) {
            needs.input_on(self.0, window);
        }
        needs.level(needs.survey.whole());
    }

    /// On any part of the node's window.
    pub fn lie(&self, cx: &Context<'_>, window: Window, noon_deg: f64) -> Lie {
        let read = |window: Window| cx.input_on(self.0, window);
        Lie::new(&read, window, &cx.facts::<Grade>(), noon_deg)
    }

    /// One of the runoff's fields, on the window of `lie`.
    pub fn runoff(cx: &Context<'_>, lie: &Lie, field: fn(&Runoff) -> &Field) -> Field {
        field(&cx.facts::<Runoff>()).spread_over(lie.height.window(), Edge::Mirror)
    }

    pub fn wetness(cx: &Context<'_>, lie: &Lie) -> Field {
        let [rib, spur, ridge] = &lie.relief;
        let seepage = Self::runoff(cx, lie, |runoff| &runoff.seepage);
        let floor = Self::runoff(cx, lie, |runoff| &runoff.floor);
        Field::zip(
            [&seepage, &floor, rib, spur, ridge],
            |[seepage, floor, rib, spur, ridge]| wetness(seepage, floor, [rib, spur, ridge]),
        )
    }

    pub fn level_needs(&self, needs: &mut Needs) {
        needs.survey_of(self.0);
    }

    pub fn run_level(&self, cx: &Context<'_>, with_runoff: bool) -> Vec<Value> {
        let height = cx.input_on(self.0, cx.survey.whole());
        let grade = Grade::new(&height);
        let mut values = Vec::new();
        if with_runoff {
            let runoff = Runoff::new(&height, &grade);
            let bytes = runoff.bytes();
            values.push(Value::facts(runoff, bytes));
        }
        values.push(Value::facts(grade, 2 * height.bytes()));
        values
    }
}
