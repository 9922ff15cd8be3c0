//! How each imperative language spells the shared constructs, and which of them it has.

use super::variables::{Type, Variable};

#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    pub(crate) id: &'static str,
    /// For int, float, bool and, if there is one, text.
    pub(super) type_names: &'static [&'static str],
    pub(super) bools: [&'static str; 2],
    pub(super) not_equal: &'static str,
    pub(super) not: Option<&'static str>,
    /// `or` and `and`, if there are any, each with its precedence.
    pub(super) connectives: &'static [(&'static str, u8)],
    pub(super) divides_ints_to_int: bool,
    /// Whether compilers disagree on a quotient of ints that is used as a float.
    pub(super) disputes_float_quotients: bool,
    pub(super) joins_texts: bool,
    pub(super) text_comparisons: &'static [&'static str],
    pub(super) most_dimensions: usize,
    pub(super) index_separator: &'static str,
    pub(super) passes_arrays: bool,
    pub(super) has_array_built_ins: bool,
    /// The types that a program can read.
    pub(super) readable: &'static [Type],
    pub(super) has_random: bool,
    pub(super) may_drop_results: bool,
    pub(super) has_results: bool,
    pub(super) stores_bools: bool,
    /// Whether there are `<=`, `>=` and `==`.
    pub(super) has_all_comparisons: bool,
    pub(super) main_has_locals: bool,
    /// Whether the original has `else if`.
    pub(super) has_core_else_if: bool,
    /// Takes away what the original lacks, beyond what none of the originals has.
    pub(super) original: fn(Self) -> Self,
    /// Adds what only some of the language's dialects have.
    pub(super) variants: fn(Self) -> Self,

    pub(super) program_start: &'static str,
    pub(super) main_header: &'static str,
    pub(super) program_end: &'static str,
    pub(super) assign: &'static str,
    pub(super) loop_body: &'static str,
    pub(super) return_keyword: &'static str,
    pub(super) print: fn(&str) -> String,
    /// How a label is quoted, where one `print` takes it and several values.
    pub(super) label_quote: Option<char>,
    /// What goes around a comment, where programs get any.
    pub(super) comment: Option<[&'static str; 2]>,
    /// From a type's name and a declarator.
    pub(super) typed: fn(&str, &str) -> String,
    pub(super) declaration_start: &'static str,
    /// What starts each declaration after the first of its scope.
    pub(super) next_declaration_start: &'static str,
    pub(super) after_block: &'static str,
    pub(super) brackets_functions: bool,
    pub(super) always_returns: bool,
    /// From the result's type, the name and the parameters.
    pub(super) function_header: fn(&str, &str, &str) -> String,
}

impl Dialect {
    pub(super) fn type_name(&self, ty: Option<Type>) -> &'static str {
        ty.map_or("void", |ty| self.type_names[ty as usize])
    }

    pub(super) fn has_texts(&self) -> bool {
        self.type_names.len() > Type::Text as usize
    }

    pub(super) fn indexed(&self, name: &str, indexes: &[impl ToString]) -> String {
        let indexes: Vec<String> = indexes.iter().map(ToString::to_string).collect();
        if indexes.is_empty() {
            name.to_owned()
        } else {
            format!("{name}[{}]", indexes.join(self.index_separator))
        }
    }

    pub(super) fn parameter(&self, variable: &Variable) -> String {
        (self.typed)(
            self.type_name(Some(variable.ty)),
            &self.indexed(&variable.name, &variable.sizes),
        )
    }

    pub(super) fn header(
        &self,
        result: Option<Type>,
        name: &str,
        parameters: &[Variable],
    ) -> String {
        let declared: Vec<String> = parameters.iter().map(|each| self.parameter(each)).collect();
        (self.function_header)(self.type_name(result), name, &declared.join(", "))
    }

    pub(super) fn declarations(&self, variables: &[Variable]) -> Vec<String> {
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

pub(crate) static DIALECTS: [Dialect; 4] = [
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
