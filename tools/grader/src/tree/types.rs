//! Works out the types of expressions. Unlike the front end's checker it follows no one language,
//! and it gives an answer for programs with errors too.

use lamb_frontend::tree::{Access, Expr, ExprKind, Function, Infix, Main, Prefix, Program, Scalar};

/// What the code of one function can see.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) program: &'a Program<'a>,
    pub(super) function: &'a Function<'a>,
    /// The function's place in the program. Main comes last.
    pub(super) position: usize,
}

pub(super) fn scopes<'a>(program: &'a Program<'a>) -> impl Iterator<Item = Scope<'a>> {
    let main = if let Main::Block(main) = &program.main { Some(main) } else { None };
    let functions = program.functions().chain(main).enumerate();
    functions.map(move |(position, function)| Scope { program, function, position })
}

impl<'a> Scope<'a> {
    pub(super) fn is_main(&self) -> bool {
        self.position == self.program.functions().count()
    }

    pub(super) fn callee(&self, name: &str) -> Option<(usize, &'a Function<'a>)> {
        self.program.functions().enumerate().find(|(_, function)| function.name.text == name)
    }

    pub(super) fn divides_ints(&self, operator: Infix, operands: &[Expr<'_>; 2]) -> bool {
        operator == Infix::Divide && operands.iter().all(|each| self.type_of(each) == Scalar::Int)
    }

    /// A variable that is not declared counts as an int.
    pub(super) fn type_of_variable(&self, access: &Access<'_>) -> Scalar {
        let own = self.function.parameters.iter().chain(self.function.body.locals());
        let found =
            own.chain(self.program.globals()).find(|each| each.name.text == access.name.text);
        found.and_then(|variable| variable.ty.scalar).unwrap_or(Scalar::Int)
    }

    /// A quotient of ints counts as an int.
    pub(super) fn type_of(&self, expr: &Expr<'_>) -> Scalar {
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Random(_) => Scalar::Int,
            ExprKind::Float(_) => Scalar::Float,
            ExprKind::String(_) => Scalar::String,
            ExprKind::Char(_) => Scalar::Char,
            ExprKind::Access(access) => self.type_of_variable(access),
            ExprKind::Unary(operator, _) if operator.kind == Prefix::Not => Scalar::Bool,
            ExprKind::Group(inner) | ExprKind::Unary(_, inner) => self.type_of(inner),
            ExprKind::Binary(operator, operands) if operator.kind.is_arithmetic() => {
                let left = self.type_of(&operands[0]);
                if left == Scalar::Int { self.type_of(&operands[1]) } else { left }
            }
            ExprKind::Bool(_) | ExprKind::Binary(..) => Scalar::Bool,
            ExprKind::Call(name, _) => match self.callee(name.text) {
                Some((_, function)) => function.result.scalar.unwrap_or(Scalar::Int),
                None if name.text == "len" => Scalar::Int,
                None => Scalar::Float,
            },
        }
    }
}
