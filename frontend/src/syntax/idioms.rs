//! The idioms that learners bring from C, Python, Java, Pascal and the other course languages.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Idiom {
    // The frame of a program.
    Program,
    Begin,
    End,
    Import,
    Class,
    Comment,
    // Declarations.
    Function,
    Lambda,
    Variable,
    Int,
    Float,
    String,
    Bool,
    Void,
    // Statements.
    If,
    Then,
    Else,
    ElseIf,
    Switch,
    While,
    DoWhile,
    For,
    Break,
    Return,
    Print,
    Read,
    Assign,
    Update,
    // Expressions.
    True,
    False,
    Null,
    And,
    Or,
    Not,
    Equal,
    NotEqual,
    AtLeast,
    AtMost,
    Conditional,
    Power,
    Remainder,
    Arrow,
    Head,
    Tail,
    Cons,
    // Library functions.
    Floor,
    Root,
    Random,
}

/// The words and symbols that show each idiom.
pub(super) const SPELLINGS: [(Idiom, &str); 48] = [
    (Idiom::Program, "program programa package module"),
    (Idiom::Begin, "begin main inicio"),
    (Idiom::End, "end fin endif endwhile"),
    (Idiom::Import, "import include using require #include"),
    (Idiom::Class, "class struct public private static"),
    (Idiom::Comment, "# /* (*"),
    (Idiom::Function, "def define defun fn fun func function funcion procedure proc"),
    (Idiom::Lambda, "lambda \\"),
    (Idiom::Variable, "let const var vars val dim auto"),
    (Idiom::Int, "int integer Int Integer long short entero num"),
    (Idiom::Float, "float double real Float Double flotante"),
    (Idiom::String, "string str String char"),
    (Idiom::Bool, "bool boolean Bool Boolean"),
    (Idiom::Void, "void nula"),
    (Idiom::If, "if si"),
    (Idiom::Then, "then entonces"),
    (Idiom::Else, "else sino"),
    (Idiom::ElseIf, "elif elsif elseif"),
    (Idiom::Switch, "switch match case cond"),
    (Idiom::While, "while mientras"),
    (Idiom::DoWhile, "do haz repeat until"),
    (Idiom::For, "for foreach para desde"),
    (Idiom::Break, "break continue goto"),
    (Idiom::Return, "return ret regresa"),
    (Idiom::Print, "print println printf puts cout echo console System write writeln out escribe"),
    (Idiom::Read, "read readln input scanf cin lee"),
    (Idiom::Assign, "assign :="),
    (Idiom::Update, "++ -- += -= *= /="),
    (Idiom::True, "true True TRUE verdadero"),
    (Idiom::False, "false False FALSE falso"),
    (Idiom::Null, "null nil None NULL"),
    (Idiom::And, "and && &"),
    (Idiom::Or, "or || |"),
    (Idiom::Not, "not !"),
    (Idiom::Equal, "== === equals eq"),
    (Idiom::NotEqual, "!= !== <>"),
    (Idiom::AtLeast, ">= =>"),
    (Idiom::AtMost, "<= =<"),
    (Idiom::Conditional, "?"),
    (Idiom::Power, "** ^ pow"),
    (Idiom::Remainder, "% mod rem"),
    (Idiom::Arrow, "->"),
    (Idiom::Head, "car hd"),
    (Idiom::Tail, "cdr tl"),
    (Idiom::Cons, "cons"),
    (Idiom::Floor, "floor ceil round trunc truncate"),
    (Idiom::Root, "sqrt"),
    (Idiom::Random, "random rand randint"),
];

impl Idiom {
    /// Returns whether this is a function of a library, and so is never a wrong keyword.
    pub(super) fn is_function(self) -> bool {
        matches!(self, Self::Floor | Self::Root | Self::Random)
    }

    /// Returns whether the word is likely to be this idiom even when it is not called. Other such
    /// words are more likely to be undeclared variables.
    pub(super) fn stands_alone(self) -> bool {
        matches!(self, Self::True | Self::False | Self::Null | Self::Break | Self::Return)
    }
}
