use crate::node::did_you_mean;
use crate::nodes::prelude::*;
use crate::ops::expression;

params! {
    /// A formula over up to three maps and the position.
    pub struct Expression {
        /// Uses a, b and c (0 when unwired); x and y in metres from the centre; pi; + - * / % ^ and comparisons;
        /// abs, sqrt, exp, log, sin, cos, tan (in radians), radians, degrees, floor, ceil, round, fract, min, max, pow,
        /// hypot, atan2, clamp, mix, smoothstep and if. What is not a finite number gives 0.
        formula: String = text("a + 100 * sin(x / 500) * cos(y / 500)"),
    }
}

impl Expression {
    fn parsed(&self) -> Result<expression::Expression, String> {
        expression::Expression::parse(&self.formula).map_err(|mistake| {
            let hint =
                mistake.unknown.map(|name| did_you_mean(&name, expression::Expression::names())).unwrap_or_default();
            let before: String =
                self.formula.chars().take(mistake.column - 1).skip(mistake.column.saturating_sub(25)).collect();
            let after: String = self.formula.chars().skip(mistake.column - 1).take(24).collect();
            format!("has a mistake at column {}, in \"{before}»{after}\": {}{hint}", mistake.column, mistake.cause)
        })
    }
}

impl Node for Expression {
    fn spec() -> Spec {
        let spec = Spec::new::<Self>("expression", 1, "formula math equation function script calculate");
        ["a", "b", "c"]
            .into_iter()
            .fold(spec, |spec, name| spec.optional(name, Accepts::Scalar))
            .yields(Kind::Height)
            .yields(Kind::Mask)
    }

    fn check(&self) -> Result<(), (&'static str, String)> {
        self.parsed().map(drop).map_err(|reason| ("formula", reason))
    }

    fn run(&self, cx: &Context<'_>) -> Outputs {
        let result = self.parsed()?.evaluate(["a", "b", "c"].map(|name| cx.field_or(name, 0.0)).each_ref());
        Ok(vec![Value::Height(result.clone()), Value::scalar(Kind::Mask, result)])
    }
}
