//! What the generator may use in each imperative language, and the dialect in which it writes.

use lamb_frontend::dialect::{Comment, Dialect, Keywords, Quotes, Routine, Section};
use lamb_frontend::tree::Infix;

use super::nodes::*;
use super::variables::Type;
use crate::options::Options;

#[derive(Clone, Copy)]
pub struct Features {
    pub has_texts: bool,
    pub has_not: bool,
    /// Whether there are `and` and `or`.
    pub has_connectives: bool,
    pub divides_ints_to_int: bool,
    /// Whether compilers disagree on a quotient of ints that is used as a float.
    pub disputes_float_quotients: bool,
    pub joins_texts: bool,
    pub text_comparisons: &'static [Infix],
    pub max_dimensions: usize,
    pub passes_arrays: bool,
    pub has_array_built_ins: bool,
    /// The types that a program can read.
    pub readable: &'static [Type],
    pub has_random: bool,
    pub may_drop_results: bool,
    pub has_results: bool,
    pub stores_bools: bool,
    /// Whether there are `<=`, `>=` and `==`.
    pub has_all_comparisons: bool,
    pub main_has_locals: bool,
    pub has_else_if: bool,
    /// Whether a `print` may have a string and several values.
    pub has_labels: bool,
    pub has_comments: bool,
}

impl Features {
    pub(super) fn of(Options { language, is_core, .. }: Options) -> Self {
        let common = Self {
            has_texts: true,
            has_not: !is_core,
            has_connectives: true,
            divides_ints_to_int: true,
            disputes_float_quotients: false,
            joins_texts: true,
            text_comparisons: &[],
            max_dimensions: 3,
            passes_arrays: false,
            has_array_built_ins: false,
            readable: &[],
            has_random: false,
            may_drop_results: true,
            has_results: true,
            stores_bools: true,
            has_all_comparisons: true,
            main_has_locals: true,
            has_else_if: !is_core,
            has_labels: false,
            has_comments: false,
        };
        match language.id() {
            "luyer" => Self {
                divides_ints_to_int: false,
                text_comparisons: &[EQUAL, NOT_EQUAL, LESS, GREATER_OR_EQUAL],
                has_array_built_ins: true,
                may_drop_results: false,
                ..common
            },
            "babyduck" => Self {
                has_texts: false,
                has_not: false,
                has_connectives: false,
                divides_ints_to_int: !is_core,
                disputes_float_quotients: true,
                joins_texts: false,
                max_dimensions: 0,
                has_results: !is_core,
                stores_bools: !is_core,
                has_all_comparisons: !is_core,
                main_has_locals: !is_core,
                has_labels: true,
                has_comments: true,
                ..common
            },
            "roonie" => Self {
                has_not: false,
                joins_texts: false,
                text_comparisons: &[EQUAL, NOT_EQUAL],
                readable: &[Type::Int, Type::Float, Type::Bool, Type::Text],
                has_random: true,
                has_else_if: true,
                ..common
            },
            "japtor" => Self { max_dimensions: 2, passes_arrays: true, ..common },
            other => panic!("the generator has no features for {other}"),
        }
    }
}

pub(super) fn dialect(Options { language, is_core, .. }: Options) -> Dialect {
    let keywords = if language.is_spanish() { Keywords::Spanish } else { Keywords::English };
    let standard = Dialect { keywords, name_lists: false, else_if: true, ..Dialect::default() };
    match (language.id(), is_core) {
        ("babyduck", true) => {
            Dialect { quotes: Quotes::Single, comments: Comment::Stars, ..standard }
        }
        ("babyduck", false) => Dialect {
            var: Section::Each,
            function_body: Routine::VarsInside,
            semicolon_after_if: false,
            semicolon_after_loop: false,
            semicolon_after_function: false,
            ..standard
        },
        ("roonie", true) => Dialect { procedure_returns: true, ..standard },
        _ => standard,
    }
}
