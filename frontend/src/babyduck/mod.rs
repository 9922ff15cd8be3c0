//! BabyDuck: ints, floats and procedures, in the many dialects that students write, Little Duck
//! and the Spanish Patito among them.

mod candidates;
mod classic;
mod declarations;
pub(crate) mod inference;
mod keywords;
mod lexer;
mod names;
pub(crate) mod observation;
mod structure;
mod syntax;
mod words;

grammar!("/babyduck/grammar.rs");

use lamb_ir::{BoolNotation, FloatNotation, InputUnit};

use crate::definition::{Alias, Definition};
use crate::imperative::ImperativeFrontEnd;
use crate::imperative::rules::{
    IndexChecks, IntDivision, PrintStyle, Rules, TextComparison, Words,
};
use crate::options::Allowance;
use syntax::SYNTAX;

pub(crate) const DEFINITION: Definition = Definition {
    name: "BabyDuck",
    id: "babyduck",
    aliases: &[
        Alias { id: "littleduck", extension: "ld", is_spanish: false },
        Alias { id: "patito", extension: "patito", is_spanish: true },
    ],
    extensions: &[
        "duck", "bd", "bbd", "bdk", "babyduck", "patito", "🦆", "ld", "baby", "pato", "quack",
        "ducky",
    ],
    syntax: &SYNTAX,
    front_end: &FRONT_END,
    imperative: Some(&FRONT_END),
    float_name: "float",
    own_patterns: &[],
};

static FRONT_END: ImperativeFrontEnd = ImperativeFrontEnd {
    syntax: &SYNTAX,
    parser: |tokens| grammar::ProgramParser::new().parse(tokens),
    empty_program: ["program NAME ; main {", "} end"],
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
        print: "print",
        read: Some("read"),
        returns: "return",
        assign: "",
        variable_form: "{name} : {type}",
        function_form: "{type} {name}",
    },
    error_names: &[],
    int_division: IntDivision::ByUse,
    joins_strings: true,
    text_comparison: TextComparison::Equality,
    has_truth_values: false,
    can_write_smallest_int: false,
    may_reuse_global_names: true,
    forbidden_function_names: &[],
    visible_in_own_initialiser: false,
    may_drop_results: true,
    may_return_from_main: true,
    main_may_return_zero: true,
    may_assign_result: true,
    allowances: &Allowance::ALL,
    min_dimension: 1,
    max_elements: u64::MAX,
    index_checks: IndexChecks::AtOnce,
    has_array_statistics: false,
    input: InputUnit::Word,
    print: PrintStyle::Line,
    prints_one_value: false,
    floats: FloatNotation::Go,
    bools: BoolNotation::Lowercase,
};
