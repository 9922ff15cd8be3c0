//! The programs that are one step simpler than a given one. Some of them are not valid.

use std::collections::HashSet;

use super::{Expr, Program, Stmt, Type};

/// Visits each part of one kind.
type Walk<Part> = fn(&mut Program, &mut dyn FnMut(&mut Part));

impl Program {
    /// The largest changes come first.
    pub fn simpler(&self) -> Vec<Self> {
        let mut all = vec![self.clone(), Self { has_comments: false, ..self.clone() }];
        all.extend(self.with_each_block(halves));
        all.extend(self.with_each_block(without_a_statement));
        all.extend(self.with_each_block(without_a_variable));
        all.extend(self.without_a_parameter());
        all.extend(self.with_each_expr(simpler_exprs));
        all.iter_mut().for_each(Self::drop_unused);
        all.retain(|each| each != self);
        all
    }

    fn with_each_block(&self, changes: fn(&[Stmt]) -> Vec<Vec<Stmt>>) -> Vec<Self> {
        self.with_each(Self::each_block, |block| changes(block))
    }

    fn with_each_expr(&self, changes: fn(&Expr) -> Vec<Expr>) -> Vec<Self> {
        self.with_each(Self::each_expr, changes)
    }

    /// One program for each change to each of the parts that `walk` visits.
    fn with_each<Part: Clone>(
        &self,
        walk: Walk<Part>,
        changes: impl Fn(&Part) -> Vec<Part>,
    ) -> Vec<Self> {
        let mut replacements = Vec::new();
        walk(&mut self.clone(), &mut |part| replacements.push(changes(part)));
        let numbered = replacements
            .into_iter()
            .enumerate()
            .flat_map(|(at, new)| new.into_iter().map(move |new| (at, new)));
        let changed = numbered.map(|(wanted, new)| {
            let (mut program, mut at) = (self.clone(), 0);
            walk(&mut program, &mut |part| {
                if at == wanted {
                    *part = new.clone();
                }
                at += 1;
            });
            program
        });
        changed.collect()
    }

    fn without_a_parameter(&self) -> Vec<Self> {
        let all = self.functions.iter().enumerate();
        let parameters = all.flat_map(|(at, function)| {
            (0..function.parameters.len()).map(move |position| (at, position))
        });
        let changed = parameters.map(|(at, position)| {
            let mut program = self.clone();
            program.functions[at].parameters.remove(position);
            program.each_call(&mut |name, arguments| {
                if name == self.functions[at].name && position < arguments.len() {
                    arguments.remove(position);
                }
            });
            program
        });
        changed.collect()
    }

    fn each_call(&mut self, visit: &mut dyn FnMut(&str, &mut Vec<Expr>)) {
        self.each_block(&mut |block| {
            for statement in block {
                if let Stmt::Call(name, arguments) = statement {
                    visit(name, arguments);
                }
            }
        });
        self.each_expr(&mut |expr| {
            if let Expr::Call(name, arguments) = expr {
                visit(name, arguments);
            }
        });
    }

    fn drop_unused(&mut self) {
        let mut used = HashSet::new();
        self.each_call(&mut |name, _| _ = used.insert(name.to_owned()));
        self.functions.retain(|function| used.contains(&function.name));
        self.each_expr(&mut |expr| {
            if let Expr::Place(name, _) = expr {
                used.insert(name.clone());
            }
        });
        let locals =
            self.functions.iter_mut().chain([&mut self.main]).map(|function| &mut function.locals);
        locals
            .chain([&mut self.globals])
            .for_each(|scope| scope.retain(|variable| used.contains(&variable.name)));
    }
}

fn halves(block: &[Stmt]) -> Vec<Vec<Stmt>> {
    let (first, second) = block.split_at(block.len() / 2);
    if block.len() < 4 { Vec::new() } else { vec![first.to_vec(), second.to_vec()] }
}

/// Each statement is taken out, or gives way to a part of itself. Later ones go first, since
/// nothing depends on them.
fn without_a_statement(block: &[Stmt]) -> Vec<Vec<Stmt>> {
    let mut blocks = Vec::new();
    for (at, statement) in block.iter().enumerate().rev() {
        let parts = match statement {
            Stmt::If(_, yes, no) if no.is_empty() => vec![yes.clone()],
            Stmt::If(condition, yes, no) => {
                vec![
                    yes.clone(),
                    no.clone(),
                    vec![Stmt::If(condition.clone(), yes.clone(), Vec::new())],
                ]
            }
            Stmt::While(condition, body) => {
                vec![body.clone(), vec![Stmt::If(condition.clone(), body.clone(), Vec::new())]]
            }
            Stmt::Print(items) if items.len() > 1 => {
                items.iter().map(|item| vec![Stmt::Print(vec![item.clone()])]).collect()
            }
            Stmt::Assign(_, value) => vec![vec![Stmt::Print(vec![value.clone()])]],
            Stmt::Call(..) | Stmt::Return(_) | Stmt::Print(_) | Stmt::Read(_) | Stmt::Fill(..) => {
                Vec::new()
            }
        };
        blocks.extend(
            [Vec::new()]
                .into_iter()
                .chain(parts)
                .map(|new| [&block[..at], &new, &block[at + 1..]].concat()),
        );
    }
    blocks
}

/// Each assignment is taken out, and its value stands for its target in the rest of the block.
fn without_a_variable(block: &[Stmt]) -> Vec<Vec<Stmt>> {
    let inlined = block.iter().enumerate().filter_map(|(at, statement)| {
        let Stmt::Assign(target, value) = statement else { return None };
        let mut rest = Program::default();
        rest.main.body = block[at + 1..].to_vec();
        // The value may hold the target, so the uses are all found before any is replaced.
        let placeholder = Expr::Place(String::new(), Vec::new());
        for (old, new) in [(target, &placeholder), (&placeholder, value)] {
            rest.each_expr(&mut |expr| {
                if expr == old {
                    *expr = new.clone();
                }
            });
        }
        Some([&block[..at], &rest.main.body].concat())
    });
    inlined.collect()
}

fn simpler_exprs(expr: &Expr) -> Vec<Expr> {
    if matches!(expr, Expr::Literal(..)) {
        return Vec::new();
    }
    let literals = [Expr::int(2), Expr::Literal(Type::Float, "1.5".to_owned())];
    expr.clone().parts().iter().cloned().chain(literals).collect()
}
