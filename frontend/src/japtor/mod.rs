//! Japtor: vectors and matrices passed by value, and quotients that keep their fraction.

mod classic;
mod lexer;

grammar!("/japtor/grammar.rs");

use lamb_ir::{BoolNotation, FloatNotation};

use crate::definition::{Classic, Definition, Mistake};
use crate::imperative::rules::{IndexChecks, IntDivision, PrintStyle, Rules, TextComparison};
use crate::imperative::{self, statement_around};
use crate::report::Rejection;
use crate::syntax::{Slip, Syntax};

pub(crate) const DEFINITION: Definition = Definition {
    name: "Japtor",
    id: "japtor",
    extensions: &["japtor"],
    syntax: &SYNTAX,
    compile: |source, ints| imperative::compile(source, &parse(source)?, &RULES, ints),
    outline: |source| Ok(imperative::outline(source, &parse(source)?)),
    classic: Some(Classic {
        format: &classic::FORMAT,
        compile: |source| imperative::classic(source, &parse(source)?, &RULES, &classic::STYLE),
    }),
    error_names: RULES.error_names,
};

fn parse(source: &str) -> Result<imperative::tree::Program<'_>, Rejection> {
    SYNTAX.parse(source, |tokens| grammar::ProgramParser::new().parse(tokens))
}

const RULES: Rules = Rules {
    bool_name: "boolean",
    bool_literals: ["true", "false"],
    print_keyword: "write",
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
    smallest_dimension: 0,
    most_cells: u64::MAX,
    index_checks: IndexChecks::Last,
    has_array_statistics: false,
    print: PrintStyle::Line,
    floats: FloatNotation::JavaScript,
    bools: BoolNotation::Lowercase,
};

const SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    unit_around: statement_around,
    slips: &[
        Slip { after: "if¦while ( NAME", found: "=", help: "`=` assigns; to compare, write `==`" },
        Slip {
            after: "",
            found: "%",
            help: "there is no `%`: store `a / b` in an int `q`, and the remainder is `a - q * b`",
        },
        Slip {
            after: "write ( NAME¦NUMBER¦TEXT",
            found: ",",
            help: "`write` takes one value: write each by itself",
        },
        Slip {
            after: "int¦float¦string¦boolean NAME",
            found: "=",
            help: "a declaration gives no value: use `assign` in a statement",
        },
        Slip {
            after: ";¦{¦} NAME",
            found: "=",
            help: "an assignment starts with `assign`, as in `assign x = 1;`",
        },
        Slip {
            after: "]",
            found: "=",
            help: "an assignment starts with `assign`, as in `assign v[0] = 1;`",
        },
        Slip {
            after: ";¦{¦}",
            found: "var",
            help: "variables are declared at the start of a function, before its statements",
        },
        Slip {
            after: ";¦{¦}",
            found: "int float string boolean",
            help: "a declaration starts with `var`, as in `var int count;`",
        },
        Slip { after: "", found: "bool", help: "the type is called `boolean`" },
        Slip {
            after: "int¦float¦string¦boolean NAME ,",
            found: "",
            help: "each name repeats its type, as in `var int a, int b;`",
        },
        Slip {
            after: "[ NAME¦NUMBER",
            found: ",",
            help: "each index has its own brackets, as in `grid[row][column]`",
        },
        Slip { after: "NAME", found: "-", help: "a name cannot contain `-`: use `_`" },
        Slip { after: "", found: "& |", help: "the logical operators are `&&` and `||`" },
    ],
    telltales: &[
        "program NAME",
        "var int¦float¦boolean¦string NAME",
        "function int¦float¦boolean¦string¦void NAME (",
        "void main (",
        "assign NAME",
        "write (",
        "boolean NAME",
    ],
};
