//! Every test, in one binary, since each binary links the whole graphics stack.

mod support;
mod sweep;
