//! BabyDuck: ints, floats and procedures, in the many dialects that students write.

mod classic;
mod lexer;
mod words;

grammar!("/babyduck/grammar.rs");

use lamb_ir::{BoolNotation, FloatNotation};

use crate::definition::{Classic, Definition};
use crate::imperative::rules::{IndexChecks, IntDivision, PrintStyle, Rules, TextComparison};
use crate::imperative::{self, statement_around};
use crate::report::Rejection;
use crate::syntax::{Slip, Syntax};

pub(crate) const DEFINITION: Definition = Definition {
    name: "BabyDuck",
    id: "babyduck",
    extensions: &["duck", "bd", "bbd", "bdk", "babyduck", "patito", "🦆"],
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
    print_keyword: "print",
    error_names: &[],
    int_division: IntDivision::TowardZero,
    joins_strings: false,
    text_comparison: TextComparison::None,
    has_truth_values: false,
    can_write_smallest_int: false,
    may_reuse_global_names: true,
    forbidden_function_names: &[],
    visible_in_own_initialiser: false,
    may_drop_results: true,
    may_return_from_main: true,
    smallest_dimension: 1,
    most_cells: u64::MAX,
    index_checks: IndexChecks::AtOnce,
    has_array_statistics: false,
    print: PrintStyle::Line,
    floats: FloatNotation::Go,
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
            help: "there is no `%`: with ints, the remainder of `a` by `b` is `a - a / b * b`",
        },
        Slip {
            after: "var int¦float¦bool NAME",
            found: "",
            help: "the type comes after the name, as in `var count : int;`",
        },
        Slip {
            after: "<¦>¦<=¦>= NAME¦NUMBER",
            found: "< >",
            help: "comparisons do not chain: nest one `if` in another",
        },
        Slip {
            after: "var¦(¦,",
            found: "int float",
            help: "the type comes after the name, as in `count: int`",
        },
        Slip {
            after: ";¦{¦}",
            found: "var int float",
            help: "variables are declared after `var` at the start of a function, as in `var count: int;`",
        },
        Slip {
            after: ":",
            found: "string",
            help: "the types are `int`, `float` and `bool`; a string can only be printed",
        },
        Slip { after: "=", found: "\" '", help: "a string can only be printed" },
        Slip {
            after: ": int¦float¦bool",
            found: "=",
            help: "a declaration gives no value: assign one in a statement",
        },
        Slip { after: "main", found: "(", help: "`main` has no brackets: write `main {`" },
        Slip { after: "NAME", found: "[", help: "BabyDuck has no arrays" },
        Slip {
            after: "",
            found: "& | !",
            help: "BabyDuck has no logical operators: nest one `if` in another",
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
        ";¦} main",
        "print (",
        "} end",
        "NAME : int¦float",
        "var NAME ,¦:",
        ";¦]¦} void NAME (",
        ") do {",
        ") [",
    ],
};
