//! Running one stage of one node.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::NodeFault;
use super::stage::Stage;
use crate::document::Resolved;
use crate::field::math::blend;
use crate::field::{Cancelled, Field};
use crate::node::port_types::AnyMap;
use crate::node::{Context, Failure, Input, Spec, Value};

pub fn run_stage(node: &Resolved, stage: Stage, cx: &Context<'_>) -> Result<Vec<Value>, Failure> {
    match stage {
        Stage::Load => node.node.load(cx),
        Stage::Level => node.node.run_level(cx),
        Stage::Output => {
            let mut values = node.node.run(cx)?;
            apply_mask(node.spec, cx, &mut values);
            Ok(values)
        }
    }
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
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let cause = formatted.or(panic.downcast_ref::<&str>().copied());
            Ok(Err(NodeFault::Panicked(
                cause.unwrap_or("no cause given").to_owned(),
            )))
        }
    }
}

/// Lets the first input through to the first output wherever the mask is not.
fn apply_mask(spec: &Spec, cx: &Context<'_>, values: &mut [Value]) {
    let Some(mask) = spec.mask.and_then(|mask| cx.input(mask)) else {
        return;
    };
    let original = cx.input(Input::<AnyMap>::new(0, spec.inputs[0].name));

    // A mask that was read as a colour has one plane for all three.
    let mut planes = original.planes().into_iter().cycle();
    values[0] = values[0].map_planes(|after| {
        let before = planes.next().expect("a masked node's first input is a map");
        Field::zip([before, after, &mask], |[before, after, mask]| {
            blend(before, after, mask)
        })
    });
}
