//! The four promises, and more, for every node in the registry. A new node is covered without a
//! line here.

mod resolution;
mod same_bits;
mod seams;
mod soundness;
mod subject;
