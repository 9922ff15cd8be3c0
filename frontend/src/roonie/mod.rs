//! Open Roonie: five scalar types, N-dimensional arrays, input and random numbers.

mod classic;
mod lexer;

grammar!("/roonie/grammar.rs");

use lamb_ir::{BoolNotation, FloatNotation};

use crate::definition::{Classic, Definition};
use crate::imperative::rules::{IndexChecks, IntDivision, PrintStyle, Rules, TextComparison};
use crate::imperative::{self, statement_around};
use crate::report::Rejection;
use crate::syntax::{Slip, Syntax};

pub(crate) const DEFINITION: Definition = Definition {
    name: "Open Roonie",
    id: "roonie",
    extensions: &["roonie"],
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
    bool_name: "bool",
    bool_literals: ["True", "False"],
    print_keyword: "print",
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
    smallest_dimension: 1,
    most_cells: i32::MAX as u64,
    index_checks: IndexChecks::AtOnce,
    has_array_statistics: false,
    print: PrintStyle::Joined,
    floats: FloatNotation::Python,
    bools: BoolNotation::Capitalised,
};

const SYNTAX: Syntax = Syntax {
    tokenise: lexer::tokenise,
    unit_around: statement_around,
    slips: &[
        Slip { after: "if¦while ( NAME", found: "=", help: "`=` assigns; to compare, write `==`" },
        Slip {
            after: "",
            found: "%",
            help: "there is no `%`: with ints, the remainder of `a` by `b` is `a - a / b * b`",
        },
        Slip { after: "", found: "!=", help: "\"not equal\" is written `<>`" },
        Slip { after: "", found: "!", help: "there is no `!`: write `x == False`" },
        Slip { after: "&¦|", found: "& |", help: "the logical operators are single: `&` and `|`" },
        Slip {
            after: ";¦{¦}",
            found: "int float char bool string",
            help: "a declaration starts with `var`, as in `var int count;`",
        },
        Slip {
            after: "]",
            found: "[",
            help: "all the indexes go in one pair of brackets, as in `grid[row, column]`",
        },
        Slip {
            after: "",
            found: ".",
            help: "a float has digits on both sides of its point, as in `0.5`",
        },
    ],
    telltales: &[
        "program NAME",
        "main {",
        "print (",
        "var int¦float¦char¦bool¦string NAME",
        "function int¦float¦char¦bool¦string¦void NAME (",
        ";¦} main",
        "read¦random (",
        "True¦False¦<>",
        ";¦{¦} NAME =",
    ],
};
