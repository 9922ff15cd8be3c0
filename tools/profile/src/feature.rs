//! The features of a language that the grader can ask a compiler about.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Something that a sound compiler may do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Feature {
    /// Ints beyond 32 bits.
    WideInts,
    /// Floats that 32 bits do not hold exactly.
    DoubleFloats,
    /// Variables that start at zero.
    UnsetVariables,
    Negation,
    /// A minus before a bracket or a call.
    NegatedBrackets,
    Equal,
    LessOrEqual,
    GreaterOrEqual,
    /// Comparisons of an int with a float.
    MixedComparisons,
    /// An int assigned to a float.
    IntToFloat,
    /// An int as a float argument or result.
    IntAsFloatArgument,
    PrintedBools,
    BoolVariables,
    /// `==` and `!=` on bools.
    ComparedBools,
    Logic,
    Not,
    StringVariables,
    EmptyBlocks,
    MainLocals,
    /// A local or a parameter with the name of a global.
    Shadowing,
    Results,
    /// A `return` that is not the last statement of its function.
    EarlyReturn,
    /// A `return` without a value.
    BareReturn,
    /// Calls of functions that are declared further down.
    LaterFunctions,
    Input,
    Comments,
}

/// Writes the name that a profile has for the feature.
impl fmt::Display for Feature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}
