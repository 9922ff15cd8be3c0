//! The kinds of error that a language may have a name of its own for, such as "OUT OF BOUNDS".

use lamb_ir::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    Syntax,
    NoMain,
    AssignedType,
    IndexCount,
    IndexType,
    IfCondition,
    WhileCondition,
    Return,
    LogicalOperands,
    InvalidType,
    TooFewArguments,
    WrongArguments,
    Undeclared,
    IndexOutOfRange,
    OutOfMemory,
}

pub(crate) fn name_error(
    names: &[(Mistake, &str)],
    mistake: Mistake,
    error: Diagnostic,
) -> Diagnostic {
    match names.iter().find(|(named, _)| *named == mistake) {
        Some((_, name)) => error.note(format!("the language calls this error {name}")),
        None => error,
    }
}
