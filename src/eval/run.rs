//! Running one stage of one node.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::NodeFault;
use super::stage::Stage;
use crate::document::Resolved;
use crate::field::math::{blend, unit};
use crate::field::{Cancelled, Field, Window, Wrap};
use crate::node::port_types::AnyMap;
use crate::node::{Context, Failure, Input, Seam, Spec, Value};
use crate::ops::charts::{self, Pattern};

pub fn run_stage(node: &Resolved, stage: Stage, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
    match stage {
        Stage::Load => node.node.load(cx),
        Stage::Level => node.node.run_level(cx),
        Stage::Output => {
            let wrap = cx.window.grid.wrap;
            let mut values = match node.node.seam(wrap) {
                Seam::Laid(pattern) if wrap != Wrap::None => lay(node, pattern, cx)?,
                _ => node.node.run(cx)?,
            };
            if let Some(mask) = node.spec.mask.and_then(|mask| cx.input(mask)) {
                values[0] = masked(node.spec, cx, &values[0], &mask);
            }
            if fades_at_poles(node, cx.window) {
                fade_at_poles(node.spec, cx, &mut values);
            }
            Ok(values)
        }
    }
}

pub fn fades_at_poles(node: &Resolved, window: Window) -> bool {
    window.grid.wrap == Wrap::Sphere && node.node.seam(Wrap::Sphere) == Seam::FadesAtPoles
}

fn fade_at_poles(spec: &Spec, cx: &Context<'_>, values: &mut [Value]) {
    let kept = charts::away_from_poles(cx.window);
    values[0] = masked(spec, cx, &values[0], &kept);
    for value in &mut values[1..] {
        if let Value::Mask(mask) = value {
            *mask = Field::zip([mask, &kept], |[value, kept]| value * kept);
        }
    }
}

/// Runs a source on each chart of a world that wraps, and blends what it draws.
fn lay(node: &Resolved, pattern: Pattern, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
    let mut drawn = Ok(Vec::new());
    let planes = pattern.lay(cx.window, |window| {
        let flat = Context {
            window,
            survey: cx.survey.flat(),
            ..cx.clone()
        };
        if drawn.is_ok() {
            drawn = node.node.run(&flat);
        }
        drawn
            .iter()
            .flatten()
            .flat_map(Value::planes)
            .cloned()
            .collect()
    });

    // Interpolation may overshoot, and only a height has room for that.
    let mut planes = planes.into_iter();
    let replaced = |value: Value| {
        value.map_planes(
            |_| match planes.next().expect("there is one for each that was drawn") {
                plane if matches!(value, Value::Height(_)) => plane,
                plane => plane.map(unit),
            },
        )
    };
    Ok(drawn?.into_iter().map(replaced).collect())
}

/// Makes a failure, and even a panic, only that node's fault.
pub fn guarded(
    run: impl FnOnce() -> Result<Vec<Value>, Failure>,
) -> Result<Result<Vec<Value>, NodeFault>, Cancelled> {
    match catch_unwind(AssertUnwindSafe(run)) {
        Ok(Ok(values)) => Ok(Ok(values)),
        Ok(Err(Failure::Cancelled(cancelled))) => Err(cancelled),
        Ok(Err(failure)) => Ok(Err(NodeFault::Failed(Arc::new(failure)))),
        Err(panic) => {
            let cause = panic_text(&*panic).unwrap_or("no cause given");
            Ok(Err(NodeFault::Panicked(cause.to_owned())))
        }
    }
}

/// The message of a panic that has been caught, if it has one.
pub fn panic_text(panic: &(dyn Any + Send)) -> Option<&str> {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied())
}

/// Lets the first input through to `output` wherever the mask is not.
fn masked(spec: &Spec, cx: &Context<'_>, output: &Value, mask: &Field) -> Value {
    let original = cx.input(Input::<AnyMap>::new(0, spec.inputs[0].name));

    // A mask that was read as a colour has one plane for all three.
    let mut planes = original.planes().into_iter().cycle();
    output.map_planes(|after| {
        let before = planes.next().expect("a masked node's first input is a map");
        Field::zip([before, after, mask], |[before, after, mask]| {
            blend(before, after, mask)
        })
    })
}
