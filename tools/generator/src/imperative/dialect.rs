//! How each imperative language spells the shared constructs, and which of them it has.

use super::variables::{Type, Variable};

#[derive(Clone, Copy)]
pub struct Dialect {
    pub id: &'static str,
    /// For int, float, bool and, if there is one, text.
    pub type_names: &'static [&'static str],
    pub bools: [&'static str; 2],
    pub not_equal: &'static str,
    pub not: Option<&'static str>,
    /// `or` and `and`, if there are any, each with its precedence.
    pub connectives: &'static [(&'static str, u8)],
    pub divides_ints_to_int: bool,
    /// Whether compilers disagree on a quotient of ints that is used as a float.
    pub disputes_float_quotients: bool,
    pub joins_texts: bool,
    pub text_comparisons: &'static [&'static str],
    pub most_dimensions: usize,
    pub index_separator: &'static str,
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
    /// Whether the original has `else if`.
    pub has_core_else_if: bool,
    /// Takes away what the original lacks, beyond what none of the originals has.
    pub original: fn(Self) -> Self,
    /// Adds what only some of the language's dialects have.
    pub variants: fn(Self) -> Self,

    pub program_start: &'static str,
    pub main_header: &'static str,
    pub program_end: &'static str,
    pub assign: &'static str,
    pub loop_body: &'static str,
    pub return_keyword: &'static str,
    pub print: fn(&str) -> String,
    /// How a label is quoted, where one `print` takes it and several values.
    pub label_quote: Option<char>,
    /// What goes around a comment, where programs get any.
    pub comment: Option<[&'static str; 2]>,
    /// From a type's name and a declarator.
    pub typed: fn(&str, &str) -> String,
    pub declaration_start: &'static str,
    /// What starts each declaration after the first of its scope.
    pub next_declaration_start: &'static str,
    pub after_block: &'static str,
    pub brackets_functions: bool,
    pub always_returns: bool,
    /// From the result's type, the name and the parameters.
    pub function_header: fn(&str, &str, &str) -> String,
}

impl Dialect {
    pub fn type_name(&self, ty: Option<Type>) -> &'static str {
        ty.map_or("void", |ty| self.type_names[ty as usize])
    }

    pub fn has_texts(&self) -> bool {
        self.type_names.len() > Type::Text as usize
    }

    pub fn indexed(&self, name: &str, indexes: &[impl ToString]) -> String {
        let indexes: Vec<String> = indexes.iter().map(ToString::to_string).collect();
        if indexes.is_empty() {
            name.to_owned()
        } else {
            format!("{name}[{}]", indexes.join(self.index_separator))
        }
    }

    pub fn parameter(&self, variable: &Variable) -> String {
        (self.typed)(
            self.type_name(Some(variable.ty)),
            &self.indexed(&variable.name, &variable.sizes),
        )
    }

    pub fn header(&self, result: Option<Type>, name: &str, parameters: &[Variable]) -> String {
        let declared: Vec<String> = parameters.iter().map(|each| self.parameter(each)).collect();
        (self.function_header)(self.type_name(result), name, &declared.join(", "))
    }

    pub fn declarations(&self, variables: &[Variable]) -> Vec<String> {
        let starts = [self.declaration_start]
            .into_iter()
            .chain(std::iter::repeat(self.next_declaration_start));
        starts
            .zip(variables)
            .map(|(start, variable)| format!("{start}{};", self.parameter(variable)))
            .collect()
    }
}

/// What most of them agree on.
const COMMON: Dialect = Dialect {
    id: "",
    type_names: &["int", "float", "bool", "string"],
    bools: ["true", "false"],
    not_equal: "!=",
    not: Some("!"),
    connectives: &[],
    divides_ints_to_int: true,
    disputes_float_quotients: false,
    joins_texts: false,
    text_comparisons: &[],
    most_dimensions: 3,
    index_separator: ", ",
    passes_arrays: false,
    has_array_built_ins: false,
    readable: &[],
    has_random: false,
    may_drop_results: true,
    has_results: true,
    stores_bools: true,
    has_all_comparisons: true,
    main_has_locals: true,
    has_core_else_if: false,
    original: |dialect| dialect,
    variants: |dialect| dialect,
    program_start: "program sample;\n",
    main_header: "main",
    program_end: "",
    assign: "",
    loop_body: "{",
    return_keyword: "return",
    print: |item| format!("print({item});"),
    label_quote: None,
    comment: None,
    typed: |ty, declarator| format!("{ty} {declarator}"),
    declaration_start: "var ",
    next_declaration_start: "var ",
    after_block: "",
    brackets_functions: false,
    always_returns: false,
    function_header: |result, name, parameters| format!("function {result} {name}({parameters})"),
};

pub static DIALECTS: [Dialect; 4] = [
    Dialect {
        id: "luyer",
        connectives: &[("||", 1), ("&&", 1)],
        divides_ints_to_int: false,
        joins_texts: true,
        text_comparisons: &["==", "!=", "<", ">="],
        has_array_built_ins: true,
        may_drop_results: false,
        program_start: "",
        return_keyword: "ret",
        print: |item| format!("out({item}, \"/n\");"),
        typed: |ty, declarator| format!("{ty} : {declarator}"),
        declaration_start: "",
        next_declaration_start: "",
        function_header: |result, name, parameters| format!("func {result} : {name}({parameters})"),
        ..COMMON
    },
    Dialect {
        id: "babyduck",
        type_names: &["int", "float", "bool"],
        not: None,
        disputes_float_quotients: true,
        most_dimensions: 0,
        program_end: "end\n",
        loop_body: "do {",
        label_quote: Some('"'),
        comment: Some(["//", ""]),
        original: |dialect| Dialect {
            has_results: false,
            stores_bools: false,
            has_all_comparisons: false,
            main_has_locals: false,
            divides_ints_to_int: false,
            next_declaration_start: "    ",
            after_block: ";",
            brackets_functions: true,
            label_quote: Some('\''),
            comment: Some(["**", " **"]),
            ..dialect
        },
        variants: |dialect| Dialect {
            type_names: COMMON.type_names,
            not: Some("!"),
            connectives: &[("or", 0), ("||", 0), ("and", 1), ("&&", 1)],
            joins_texts: true,
            text_comparisons: &["==", "!="],
            readable: &[Type::Int, Type::Float],
            ..dialect
        },
        typed: |ty, declarator| format!("{declarator} : {ty}"),
        function_header: |result, name, parameters| format!("{result} {name}({parameters})"),
        ..COMMON
    },
    Dialect {
        id: "roonie",
        bools: ["True", "False"],
        not_equal: "<>",
        not: None,
        connectives: &[("|", 1), ("&", 1)],
        text_comparisons: &["==", "<>"],
        readable: &[Type::Int, Type::Float, Type::Bool, Type::Text],
        has_random: true,
        has_core_else_if: true,
        original: |dialect| Dialect { always_returns: true, ..dialect },
        print: |item| format!("print({item}, \"\\n\");"),
        ..COMMON
    },
    Dialect {
        id: "japtor",
        type_names: &["int", "float", "boolean", "string"],
        connectives: &[("||", 0), ("&&", 1)],
        joins_texts: true,
        most_dimensions: 2,
        index_separator: "][",
        passes_arrays: true,
        main_header: "function void main()",
        assign: "assign ",
        print: |item| format!("write({item});"),
        ..COMMON
    },
];
