//! Luyer: scalars, N-dimensional arrays, and statistics over whole arrays.

mod classic;
mod lexer;

grammar!("/luyer/grammar.rs");

use lamb_ir::{BoolNotation, FloatNotation};

use crate::definition::{Classic, Definition};
use crate::imperative::rules::{IndexChecks, IntDivision, PrintStyle, Rules, TextComparison};
use crate::imperative::{self, statement_around};
use crate::report::Rejection;
use crate::syntax::{Slip, Syntax};

pub(crate) const DEFINITION: Definition = Definition {
    name: "Luyer",
    id: "luyer",
    extensions: &["ly"],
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
    bool_literals: ["true", "false"],
    print_keyword: "out",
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
    smallest_dimension: 1,
    most_cells: u64::MAX,
    index_checks: IndexChecks::AtOnce,
    has_array_statistics: true,
    print: PrintStyle::Words,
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
            help: "there is no `%`: subtract in a loop to find a remainder",
        },
        Slip { after: "return", found: "", help: "a function returns with `ret`" },
        Slip {
            after: "int¦float¦string¦bool¦void",
            found: "",
            help: "a `:` goes between the type and the name, as in `int : count`",
        },
        Slip {
            after: ";¦{¦}",
            found: "int float string bool",
            help: "declarations come first in a function, before its statements and outside their blocks",
        },
        Slip {
            after: "]",
            found: "[",
            help: "all the indexes go in one pair of brackets, as in `grid[row, column]`",
        },
        Slip { after: "main", found: "(", help: "`main` has no brackets: write `main {`" },
        Slip { after: "", found: "'", help: "a string goes between double quotes" },
        Slip { after: "", found: "& |", help: "the logical operators are `&&` and `||`" },
        Slip {
            after: "/",
            found: "*",
            help: "a comment starts with `//` or `#` and runs to the end of its line",
        },
    ],
    telltales: &[
        "func int¦float¦string¦bool¦void : NAME",
        "int¦float¦string¦bool : NAME",
        "out (",
        "ret",
        "main {",
        "fill ( TEXT",
    ],
};
