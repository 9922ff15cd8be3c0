//! Luyer: scalars, N-dimensional arrays, and statistics over whole arrays.

mod classic;
mod lexer;
mod syntax;

grammar!("/luyer/grammar.rs");

use lamb_ir::{BoolNotation, FloatNotation, InputUnit};

use crate::definition::Definition;
use crate::imperative::ImperativeFrontEnd;
use crate::imperative::rules::{
    IndexChecks, IntDivision, PrintStyle, Rules, TextComparison, Words,
};
use syntax::SYNTAX;

pub(crate) const DEFINITION: Definition = Definition {
    name: "Luyer",
    id: "luyer",
    aliases: &[],
    extensions: &["ly"],
    syntax: &SYNTAX,
    front_end: &FRONT_END,
    imperative: Some(&FRONT_END),
    float_name: "float",
    own_patterns: &[],
};

static FRONT_END: ImperativeFrontEnd = ImperativeFrontEnd {
    syntax: &SYNTAX,
    parser: |tokens| grammar::ProgramParser::new().parse(tokens),
    empty_program: ["main {", "}"],
    rules: &RULES,
    style: &classic::STYLE,
};

const RULES: Rules = Rules {
    words: Words {
        int: "int",
        float: "float",
        bool: "bool",
        string: "string",
        char: None,
        void: "void",
        main: "main",
        bool_literals: ["true", "false"],
        print: "out",
        read: None,
        returns: "ret",
        assign: "",
        variable_form: "{type} : {name}",
        function_form: "func {type} : {name}",
    },
    error_names: &[],
    int_division: IntDivision::Float,
    joins_strings: true,
    text_comparison: TextComparison::Order,
    has_truth_values: true,
    can_write_smallest_int: true,
    may_reuse_global_names: false,
    forbidden_function_names: &["global", "out", "fill"],
    visible_in_own_initialiser: true,
    may_drop_results: false,
    may_return_from_main: true,
    main_may_return_zero: false,
    may_assign_result: false,
    allowances: &[],
    min_dimension: 1,
    max_elements: u64::MAX,
    index_checks: IndexChecks::AtOnce,
    has_array_statistics: true,
    input: InputUnit::Line,
    print: PrintStyle::Words,
    prints_one_value: false,
    floats: FloatNotation::Python,
    bools: BoolNotation::Capitalised,
};
