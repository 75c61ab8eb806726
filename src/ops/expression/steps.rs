//! A parsed formula, and its evaluation.

use super::functions::Function;
use crate::field::Field;

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Number(f64),
    /// An index into [`VARIABLES`].
    Variable(usize),
    Call(&'static Function),
}

pub const VARIABLES: [&str; 5] = ["a", "b", "c", "x", "y"];

/// In postfix order.
#[derive(Clone, Debug)]
pub struct Expression(pub(super) Vec<Step>);

impl Expression {
    /// Whether it uses x, for an axis of 0, or y.
    pub fn reads_position(&self, axis: usize) -> bool {
        self.0
            .iter()
            .any(|step| matches!(step, Step::Variable(index) if *index == 3 + axis))
    }

    /// Anything that is not a finite number, such as a division by zero, gives 0.
    pub fn evaluate(&self, inputs: [&Field; 3]) -> Field {
        let window = inputs[0].window();
        Field::from_rows(window, |row, out| {
            let mut stack: Vec<Vec<f64>> = Vec::new();
            for step in &self.0 {
                let values = match *step {
                    Step::Number(number) => vec![number; window.width],
                    Step::Variable(input @ 0..3) => inputs[input]
                        .row(row)
                        .iter()
                        .map(|&value| value.into())
                        .collect(),
                    Step::Variable(3) => (0..window.width)
                        .map(|column| window.east_m(column))
                        .collect(),
                    Step::Variable(_) => vec![window.north_m(row); window.width],
                    Step::Call(function) => {
                        let arguments = stack.split_off(stack.len() - function.arity);
                        let [a, b, c] =
                            [0, 1, 2].map(|index| &arguments[index.min(function.arity - 1)]);
                        (0..window.width)
                            .map(|at| (function.apply)(a[at], b[at], c[at]))
                            .collect()
                    }
                };
                stack.push(values);
            }
            out.iter_mut().zip(&stack[0]).for_each(|(out, &value)| {
                *out = if value.is_finite() {
                    value.clamp(-1e7, 1e7) as f32
                } else {
                    0.0
                }
            });
        })
    }
}
