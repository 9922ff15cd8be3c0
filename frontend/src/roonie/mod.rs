//! Open Roonie: five scalar types, N-dimensional arrays, input and random numbers.

mod classic;
mod lexer;
mod syntax;

grammar!("/roonie/grammar.rs");

use lamb_ir::{BoolNotation, FloatNotation, InputUnit};

use crate::definition::Definition;
use crate::imperative::ImperativeFrontEnd;
use crate::imperative::rules::{
    IndexChecks, IntDivision, PrintStyle, Rules, TextComparison, Words,
};
use syntax::SYNTAX;

pub(crate) const DEFINITION: Definition = Definition {
    name: "Open Roonie",
    id: "roonie",
    aliases: &[],
    extensions: &["roonie"],
    syntax: &SYNTAX,
    front_end: &FRONT_END,
    imperative: Some(&FRONT_END),
    float_name: "float",
    // The last four are a declaration that comes after a statement.
    own_patterns: &[
        "<>¦True¦False",
        ") ; var",
        "} var",
        "NUMBER¦TEXT ; var",
        "=¦+¦-¦*¦/ NAME ; var",
    ],
};

static FRONT_END: ImperativeFrontEnd = ImperativeFrontEnd {
    syntax: &SYNTAX,
    parser: |tokens| grammar::ProgramParser::new().parse(tokens),
    empty_program: ["program NAME ; main {", "}"],
    rules: &RULES,
    style: &classic::STYLE,
};

const RULES: Rules = Rules {
    words: Words {
        int: "int",
        float: "float",
        bool: "bool",
        string: "string",
        char: Some("char"),
        void: "void",
        main: "main",
        bool_literals: ["True", "False"],
        print: "print",
        read: Some("read"),
        returns: "return",
        assign: "",
        variable_form: "{type} {name}",
        function_form: "function {type} {name}",
    },
    error_names: &[],
    int_division: IntDivision::TowardMinusInfinity,
    joins_strings: false,
    text_comparison: TextComparison::Equality,
    has_truth_values: false,
    can_write_smallest_int: true,
    may_reuse_global_names: true,
    forbidden_function_names: &[],
    visible_in_own_initialiser: false,
    may_drop_results: true,
    may_return_from_main: false,
    main_may_return_zero: false,
    may_assign_result: false,
    allowances: &[],
    min_dimension: 1,
    max_elements: i32::MAX as u64,
    index_checks: IndexChecks::AtOnce,
    has_array_statistics: false,
    input: InputUnit::Line,
    print: PrintStyle::Joined,
    prints_one_value: false,
    floats: FloatNotation::Python,
    bools: BoolNotation::Capitalised,
};
