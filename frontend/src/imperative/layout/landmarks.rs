//! Finds the positions that the formatter needs and that the tokens alone do not show.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::imperative::tree::{Declaration, Item, Main, Program, Stmt, StmtKind};

/// Each position is the offset of a token.
#[derive(Default)]
pub(super) struct Landmarks {
    /// Where a statement, `main`, or a function starts. A word such as `func` may come before.
    pub(super) starts: FxHashSet<usize>,
    /// Where a line of names starts in a `var` section, such as `a, b : int;`.
    pub(super) groups: FxHashSet<usize>,
    /// Where the body of each function ends, by where the function starts.
    pub(super) function_ends: FxHashMap<usize, usize>,
}

impl Landmarks {
    pub(super) fn of(program: &Program<'_>) -> Self {
        let mut landmarks = Self::default();
        for item in &program.items {
            match item {
                Item::Globals(globals) => landmarks.add_declarations(globals),
                Item::Function(function) => {
                    let start = function.start().start();
                    landmarks.starts.insert(start);
                    landmarks.function_ends.insert(start, function.body.closing_brace.start());
                    function.body.statements.iter().for_each(|each| landmarks.add(each));
                }
            }
        }
        if let Main::Block(main) = &program.main {
            landmarks.starts.insert(main.name.span.start());
            main.body.statements.iter().for_each(|each| landmarks.add(each));
        }
        landmarks
    }

    fn add(&mut self, statement: &Stmt<'_>) {
        if let StmtKind::Declare(declarations) = &statement.kind {
            return self.add_declarations(declarations);
        }
        self.starts.insert(statement.span.start());
        statement.kind.inner_statements().for_each(|inner| self.add(inner));
    }

    fn add_declarations(&mut self, declarations: &[Declaration<'_>]) {
        for Declaration { ty, name, .. } in
            declarations.iter().filter(|each| each.section.is_some())
        {
            self.groups.insert(ty.span.start().min(name.span.start()));
        }
    }
}
