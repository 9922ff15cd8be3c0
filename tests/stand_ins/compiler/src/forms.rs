//! The table of the forms that a listing can take.

/// What a row does, if it is not a binary operation. The order is that of a form's patterns.
#[rustfmt::skip]
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Negate, Assign, Goto, GotoFalse, Era, Param, Gosub, Give, Leave, EndFunc, Print, Newline, End,
    Fetch,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Plain,
    Python,
    Json,
    Boxed,
    Labels,
    Java,
    Statements,
}

pub(crate) struct Form {
    pub(crate) name: &'static str,
    pub(crate) style: Style,
    /// The file that takes the listing in place of the standard output.
    pub(crate) file: Option<&'static str>,
    /// The first address and the size of each range. Without them, operands are names and literals.
    pub(crate) memory: Option<(usize, usize)>,
    pub(crate) first_row: usize,
    pub(crate) jumps_to_main: bool,
    /// Whether a call's `Era` comes before the work on its arguments, and not after it.
    pub(crate) early_era: bool,
    /// The binary operators, in the order of `Operator`.
    pub(crate) operators: &'static str,
    /// The operator and the fields of each step, or nothing if the form does without the step.
    /// `a` and `b` are operands, `r` is the result, `to` is a jump's target and `_` is unused.
    /// `f` and `start` are the function that is called, and `p` is its parameter.
    /// `#0`, `#1` and `par#` are the parameter's position. `0` and `-1` are constants.
    /// `args` is all of a call's arguments. `Fetch` takes the result of the call before it.
    /// `eol` is a constant text that stands for a line's end. `;` stands between two rows of a step.
    pub(crate) patterns: &'static str,
    /// What an unused field shows, and what stands between two fields.
    pub(crate) marks: [&'static str; 2],
    /// The templates of the whole listing, a function, a variable, a constant and a row.
    pub(crate) templates: [&'static str; 5],
}

#[rustfmt::skip]
const USUAL: Form = Form {
    name: "", style: Style::Plain, file: None, memory: None, first_row: 0, jumps_to_main: true,
    early_era: true, operators: "+ - * / < > <= >= == !=", patterns: "", marks: ["", " "],
    templates: [""; 5],
};

#[rustfmt::skip]
pub(crate) const FORMS: &[Form] = &[
    Form { name: "addresses", memory: Some((1000, 500)), marks: ["-", ", "],
        patterns: "NEG a _ r, = a _ r, GOTO _ _ to, GOTOF a _ to, ERA _ _ f, PARAM a _ #0, \
            GOSUB f _ start, RETURN a _ r, RETURN _ _ _, ENDFUNC _ _ _, PRINT a _ _, , END _ _ _",
        templates: ["== Directorio de funciones ==\nglobal\n<globals>\n<functions>\n\
            == Tabla de constantes ==\n<constants>\n== Cuádruplos ==\n<rows>",
            "<name> (tipo=<type>, inicio=<start>)\n<variables>",
            "    <name> (<kind>, tipo=<type>, dir=<address>)", "<value> : <address>",
            "<n>: (<fields>)"], ..USUAL },
    Form { name: "tuples", style: Style::Python, first_row: 1, marks: ["None", ", "],
        patterns: "* a -1 r, = a _ r, Goto _ _ to, GotoF a _ to, ERA f _ _, PARAMETER a _ par#, \
            GOSUB f _ _, RETURN _ _ a, RETURN _ _ _, ENDFunc _ _ _, PRINT a _ _, PRINTLN _ _ _, \
            END _ _ _",
        templates: ["Globals:\n<globals>\n<functions>\nQuads:\n<rows>",
            "Function <name> -> <type> (quad <start>):\n<variables>", "  - <name>: <type> [<kind>]",
            "", "<n>. (<fields>)"], ..USUAL },
    Form { name: "codes-file", file: Some("output.obj"), memory: Some((10000, 2500)),
        operators: "1 2 3 4 7 6 9 8 11 10", marks: ["-1", "\t"],
        patterns: "2 0 a r, 5 a _ r, 20 _ _ to, 21 a _ to, 30 f _ _, 31 a _ #1, 32 f _ start, \
            33 a _ r, 34 _ _ _, 35 _ _ _, 40 _ _ a, 41 _ _ _, 99 _ _ _",
        templates: ["%%CONST\n<constants>\n%%FUNC\n<functions>\n%%VAR\n<variables>\n%%QUAD\n<rows>",
            "<name>\t<start>\t<type>", "<address>\t<name>\t<type>\t<scope>\t<kind>",
            "<address>\t<type>\t<value>", "<fields>"], ..USUAL },
    Form { name: "json", style: Style::Json, memory: Some((2000, 2000)), jumps_to_main: false,
        early_era: false, operators: "ADD SUB MUL DIV LT GT LE GE EQ NE", marks: ["null", ""],
        patterns: "NEG a _ r, ASSIGN a _ r, JUMP _ _ to, JUMP_IF_FALSE a _ to, ERA f _ _, \
            PARAM a _ p, GOSUB f _ r, RETURN a _ _, RETURN _ _ _, ENDFUNC _ _ _, WRITE a _ _, \
            NEWLINE _ _ _, HALT _ _ _",
        templates: ["{\n  \"functions\": [\n<functions>\n  ],\n  \"variables\": [\n<variables>\n  \
            ],\n  \"constants\": {\n<constants>\n  },\n  \"quadruples\": [\n<rows>\n  ]\n}",
            "    {\n      \"name\": \"<name>\",\n      \"returns\": \"<type>\",\n      \
            \"start\": <start>\n    }",
            "    {\n      \"name\": \"<name>\",\n      \"scope\": \"<scope>\",\n      \"kind\": \
            \"<kind>\",\n      \"type\": \"<type>\",\n      \"address\": <address>\n    }",
            "    \"<address>\": <value>",
            "    {\n      \"op\": <0>,\n      \"left\": <1>,\n      \"right\": <2>,\n      \
            \"result\": <3>\n    }"], ..USUAL },
    Form { name: "boxed", style: Style::Boxed, first_row: 1, jumps_to_main: false,
        patterns: "- 0 a r, = a _ r, GOTO to _ _, GOTOF a to _, ERA f _ _, PARAM a _ p, \
            GOSUB f start r, RET a _ _, RET _ _ _, ENDPROC _ _ _, WRITE _ _ a, , FIN _ _ _",
        templates: ["Variables globales\n<globals>\n<functions>\n<rows>",
            "Función <name> de tipo <type>, empieza en <start>\n<variables>",
            "  <kind> <type> <name>", "", ""], ..USUAL },
    Form { name: "short-rows", early_era: false,
        patterns: "uminus a r, := a r, goto to, gotof a to, era f, param a #1, gosub f, , return, \
            endfunc, print a, println, end",
        templates: ["<globals>\n<functions>\n<rows>", "func <name> <type> @<start>\n<variables>",
            "  <kind> <name> <type>", "", "[<n>] <fields>"], ..USUAL },
    Form { name: "labels", style: Style::Labels, early_era: false, marks: ["_", ", "],
        patterns: "neg a _ r, = a _ r, jmp _ _ to, jmpf a _ to, , param a _ #0, call f _ r, \
            ret a _ _, ret _ _ _, endfunc _ _ _, print a _ _, newline _ _ _, halt _ _ _",
        templates: ["; globals\n<globals>\n<functions>\n<rows>", "; <type> <name>\n<variables>",
            ";   <kind> <name>: <type>", "", "<label>    <fields>"], ..USUAL },
    Form { name: "bare-addresses", memory: Some((5000, 1000)), first_row: 1, marks: ["_", " "],
        patterns: "* -1 a r, = a _ r, GOTO _ _ to, GOTOF a _ to, ERA _ _ start, PARAM a _ p, \
            GOSUB _ _ start, , RETURN _ _ _, ENDFUNC _ _ _, PRINT _ _ a, , END _ _ _",
        templates: ["<rows>", "", "", "", "<n>\t<fields>"], ..USUAL },
    Form { name: "line-marks", memory: Some((1000, 1000)), first_row: 1, marks: ["-1", "\t"],
        patterns: "neg a _ r, = a _ r, goto _ _ to, gotoF a _ to, era f _ _, param a _ #1, \
            gosub f _ start, ret a _ r, ret _ _ _, endfun _ _ _, item a _ _;print a _ _, \
            print eol _ _, end _ _ _",
        templates: ["global\n<globals>\n<functions>\n\n<constants>\n\n<rows>",
            "<name> <type> <start>\n<variables>", "  <kind> <name> <type> <address>",
            "<value>\t<address>", "<n>\t<fields>"], ..USUAL },
    // These two were written after the reader and without sight of it.
    Form { name: "java-objects", style: Style::Java, memory: Some((1000, 1000)),
        operators: "PLUS MINUS TIMES DIVIDE LESS GREATER LESS_EQUAL GREATER_EQUAL EQUAL NOT_EQUAL",
        marks: ["null", ""],
        patterns: "NEGATE a _ r, ASSIGN a _ r, GOTO _ _ to, GOTO_FALSE a _ to, ERA f _ _, \
            PARAM a #0 _, GOSUB f _ start, RETURN a _ _, RETURN _ _ _, END_FUNC _ _ _, \
            PRINT a _ _, PRINT_LINE _ _ _, END _ _ _, GET_RETURN f _ r",
        templates: ["Global variables: [<globals>]\nFunction directory:\n<functions>\n\
            Constants: {<constants>}\nQuadruples:\n<rows>",
            "  FunctionInfo{name='<name>', returnType=<type>, startQuad=<start>, \
            variables=[<variables>]}",
            "Symbol{name='<name>', kind=<kind>, type=<type>, address=<address>}",
            "<address>=<value>",
            "  <n> -> Quadruple{operator=<0>, arg1=<1>, arg2=<2>, result=<3>}"], ..USUAL },
    Form { name: "three-address", style: Style::Statements, first_row: 100, early_era: false,
        patterns: "minus a r, = a r, goto to, ifFalse a to, , , call f args r, return a, return, \
            endfunc, write a, writeln, halt",
        templates: ["--- Symbols ---\n<globals>\n<functions>\n--- Three-address code ---\n<rows>",
            "function <name> : <type>, entry (<start>)\n<variables>", "    <kind> <name> : <type>",
            "", "<label>  (<n>)  <fields>"], ..USUAL },
];
