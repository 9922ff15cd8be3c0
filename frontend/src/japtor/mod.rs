//! Japtor: vectors and matrices passed by value, and quotients that keep their fraction.

mod classic;
mod lexer;
mod syntax;

grammar!("/japtor/grammar.rs");

use lamb_ir::{BoolNotation, FloatNotation, InputUnit};

use crate::definition::Definition;
use crate::imperative::ImperativeFrontEnd;
use crate::imperative::rules::{
    IndexChecks, IntDivision, PrintStyle, Rules, TextComparison, Words,
};
use crate::mistake::Mistake;
use syntax::SYNTAX;

pub(crate) const DEFINITION: Definition = Definition {
    name: "Japtor",
    id: "japtor",
    aliases: &[],
    extensions: &["japtor"],
    syntax: &SYNTAX,
    front_end: &FRONT_END,
    imperative: Some(&FRONT_END),
    float_name: "float",
    own_patterns: &[],
};

static FRONT_END: ImperativeFrontEnd = ImperativeFrontEnd {
    syntax: &SYNTAX,
    parser: |tokens| grammar::ProgramParser::new().parse(tokens),
    empty_program: ["program NAME ; function void NAME ( ) {", "}"],
    rules: &RULES,
    style: &classic::STYLE,
};

const RULES: Rules = Rules {
    words: Words {
        int: "int",
        float: "float",
        bool: "boolean",
        string: "string",
        char: None,
        void: "void",
        main: "main",
        bool_literals: ["true", "false"],
        print: "write",
        read: None,
        returns: "return",
        assign: "assign ",
        variable_form: "{type} {name}",
        function_form: "function {type} {name}",
    },
    error_names: &[
        (Mistake::Syntax, "SYNTAX ERROR"),
        (Mistake::NoMain, "NO MAIN DECLARED"),
        (Mistake::AssignedType, "INCOMPATIBLE TYPES"),
        (Mistake::IndexCount, "INCORRECT ARRAY DIMENSION"),
        (Mistake::IndexType, "ARRAY POINTERS ONLY HANDLE INTS"),
        (Mistake::IfCondition, "INVALID IF STATEMENT"),
        (Mistake::WhileCondition, "INVALID WHILE STATEMENT"),
        (Mistake::Return, "EXPECTED RETURN"),
        (Mistake::LogicalOperands, "ILLOGICAL COMPARISON"),
        (Mistake::InvalidType, "INVALID TYPES"),
        (Mistake::TooFewArguments, "NEED PARAMETERS"),
        (Mistake::WrongArguments, "INCORRECT PARAMETERS"),
        (Mistake::Undeclared, "ID NOT DECLARED"),
        (Mistake::IndexOutOfRange, "OUT OF BOUNDS"),
        (Mistake::OutOfMemory, "OUT OF MEMORY"),
    ],
    int_division: IntDivision::Quotient,
    joins_strings: true,
    text_comparison: TextComparison::None,
    has_truth_values: false,
    can_write_smallest_int: false,
    may_reuse_global_names: true,
    forbidden_function_names: &[],
    visible_in_own_initialiser: false,
    may_drop_results: true,
    may_return_from_main: true,
    main_may_return_zero: false,
    may_assign_result: false,
    allowances: &[],
    min_dimension: 0,
    max_elements: u64::MAX,
    index_checks: IndexChecks::Last,
    has_array_statistics: false,
    input: InputUnit::Line,
    print: PrintStyle::Line,
    prints_one_value: true,
    floats: FloatNotation::JavaScript,
    bools: BoolNotation::Lowercase,
};
