//! The operators and functions of a formula.

#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    pub arity: usize,
    pub apply: fn(f64, f64, f64) -> f64,
}

const fn function(name: &'static str, arity: usize, apply: fn(f64, f64, f64) -> f64) -> Function {
    Function { name, arity, apply }
}

fn truth(holds: bool) -> f64 {
    u8::from(holds).into()
}

pub static NEGATE: Function = function("-", 1, |a, _, _| -a);
/// A sign binds more tightly than a product, and less than a power.
pub const SIGN_PRECEDENCE: u8 = 4;

/// With their precedence. Longer symbols come first.
pub static OPERATORS: [(Function, u8); 12] = [
    (function("<=", 2, |a, b, _| truth(a <= b)), 1),
    (function(">=", 2, |a, b, _| truth(a >= b)), 1),
    (function("==", 2, |a, b, _| truth(a == b)), 1),
    (function("!=", 2, |a, b, _| truth(a != b)), 1),
    (function("<", 2, |a, b, _| truth(a < b)), 1),
    (function(">", 2, |a, b, _| truth(a > b)), 1),
    (function("+", 2, |a, b, _| a + b), 2),
    (function("-", 2, |a, b, _| a - b), 2),
    (function("*", 2, |a, b, _| a * b), 3),
    (function("/", 2, |a, b, _| a / b), 3),
    (function("%", 2, |a, b, _| a - b * (a / b).floor()), 3),
    (function("^", 2, |a, b, _| libm::pow(a, b)), 5),
];

pub static FUNCTIONS: [Function; 22] = [
    function("abs", 1, |a, _, _| a.abs()),
    function("sqrt", 1, |a, _, _| a.sqrt()),
    function("exp", 1, |a, _, _| libm::exp(a)),
    function("log", 1, |a, _, _| libm::log(a)),
    function("sin", 1, |a, _, _| libm::sin(a)),
    function("cos", 1, |a, _, _| libm::cos(a)),
    function("tan", 1, |a, _, _| libm::tan(a)),
    function("radians", 1, |a, _, _| a.to_radians()),
    function("degrees", 1, |a, _, _| a.to_degrees()),
    function("floor", 1, |a, _, _| a.floor()),
    function("ceil", 1, |a, _, _| a.ceil()),
    function("round", 1, |a, _, _| a.round()),
    function("fract", 1, |a, _, _| a - a.floor()),
    function("min", 2, |a, b, _| if a < b { a } else { b }),
    function("max", 2, |a, b, _| if a > b { a } else { b }),
    function("pow", 2, |a, b, _| libm::pow(a, b)),
    function("hypot", 2, |a, b, _| libm::hypot(a, b)),
    function("atan2", 2, |a, b, _| libm::atan2(a, b)),
    function("clamp", 3, |value, low, high| value.max(low).min(high)),
    function("mix", 3, |from, to, t| from + (to - from) * t),
    function(
        "if",
        3,
        |condition, yes, no| if condition != 0.0 { yes } else { no },
    ),
    function("smoothstep", 3, |from, to, value| {
        let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
        t * t * (3.0 - 2.0 * t)
    }),
];
