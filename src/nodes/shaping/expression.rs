use crate::node::did_you_mean;
use crate::nodes::prelude::*;
use crate::ops::expression;

params! {
    /// A formula over up to three maps and the position.
    pub struct Expression {
        /// Uses a, b and c (0 when unwired); x and y in metres from the centre; pi; + - * / % ^ and
        /// comparisons; abs, sqrt, exp, log, sin, cos, tan (in radians), radians, degrees, floor,
        /// ceil, round, fract, min, max, pow, hypot, atan2, clamp, mix, smoothstep and if. What is
        /// not a finite number gives 0.
        formula: String = text("a + 100 * sin(x / 500) * cos(y / 500)"),
    }
}

ports! {
    Expression {
        inputs { a: Option<Scalar>, b: Option<Scalar>, c: Option<Scalar> }
        outputs { height: Height, mask: Mask }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("it has a mistake at column {column}, in \"{before}»{after}\": {cause}{hint}")]
struct FormulaError {
    column: usize,
    before: String,
    after: String,
    cause: String,
    hint: String,
}

impl Expression {
    fn parsed(&self) -> Result<expression::Expression, FormulaError> {
        expression::Expression::parse(&self.formula).map_err(|mistake| {
            let hint = mistake
                .unknown
                .map(|name| did_you_mean(&name, expression::Expression::names()))
                .unwrap_or_default();
            let before: String = self
                .formula
                .chars()
                .take(mistake.column - 1)
                .skip(mistake.column.saturating_sub(25))
                .collect();
            let after: String = self
                .formula
                .chars()
                .skip(mistake.column - 1)
                .take(24)
                .collect();
            FormulaError {
                column: mistake.column,
                before,
                after,
                cause: mistake.cause,
                hint,
            }
        })
    }
}

impl Node for Expression {
    fn spec() -> Spec {
        Spec::new::<Self>(
            "expression",
            1,
            "formula math equation function script calculate",
        )
    }

    fn check(&self) -> Result<(), SettingFault> {
        self.parsed()
            .map(drop)
            .map_err(|error| SettingFault::because("formula", error))
    }

    fn seam(&self, wrap: Wrap) -> Seam {
        let reads = |axis: usize| {
            self.parsed()
                .is_ok_and(|formula| formula.reads_position(axis))
        };
        match (0..2).any(|axis| wrap.repeats(axis) && reads(axis)) {
            true => Seam::Open("its formula uses the position, and joins only if that repeats"),
            false => Seam::Joins,
        }
    }

    fn run(&self, cx: &Context<'_>) -> Result<Outputs, Failure> {
        let inputs = [IN.a, IN.b, IN.c].map(|input| cx.input_or(input, 0.0));
        let result = self
            .parsed()
            .map_err(Failure::refused)?
            .evaluate(inputs.each_ref());
        Ok(Outputs {
            height: result.clone(),
            mask: result.map(unit),
        })
    }
}
