//! Emits the classic quadruples of statements.

use std::cmp::Reverse;

use lamb_ir::classic::{Field, Operator, PrintStyle, Role};
use lamb_ir::{SlotKind, Span};

use super::{Emitted, Emitter, Patch};
use crate::imperative::typed::{Declared, Expr, Stmt, Target};

impl Emitter<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) -> Emitted {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Stmt) -> Emitted {
        match statement {
            Stmt::Declare(variables) => self.declare_all(variables)?,
            Stmt::Assign(target, value) => self.assignment(target, value)?,
            Stmt::Evaluate(expr) => _ = self.expr(expr)?,
            Stmt::Call(call) => _ = self.call(call)?,
            Stmt::If(condition, yes, no) => {
                let mut onward = self.jump_unless(condition)?;
                self.statements(yes)?;
                if let Some(no) = no {
                    let to_end = self.emit(Operator::Goto, [], condition.span);
                    self.backpatch(std::mem::replace(&mut onward, to_end));
                    self.statements(no)?;
                }
                self.backpatch(onward);
            }
            Stmt::While(condition, body) => self.repeat(&[], condition, body)?,
            Stmt::DoWhile(body, condition) => self.repeat(body, condition, &[])?,
            Stmt::Return(value, span) => self.return_from(value.as_ref(), *span)?,
            Stmt::Print(items, span) => self.print(items, *span)?,
            Stmt::Read(target, span) => {
                let place = self.access(target)?.field;
                self.emit(Operator::Read, [(Role::Result, place)], *span);
            }
            Stmt::Fill(array, _, mode, span) => {
                let [base, elements] = self.whole_array(*array);
                self.emit(
                    Operator::Fill,
                    [(Role::Mode, Field::Word(mode.clone())), base, elements],
                    *span,
                );
            }
        }
        Ok(())
    }

    fn declare_all(&mut self, variables: &[Declared]) -> Emitted {
        // The groups of a `var` section are numbered last to first.
        let mut ordered: Vec<&Declared> = variables.iter().collect();
        ordered.sort_by_key(|each| each.group.map(|(section, group)| (section, Reverse(group))));
        for declared in ordered {
            if self.rules.visible_in_own_initialiser {
                self.declare(declared, SlotKind::Local)?;
            }
            let value = declared.initialiser.as_ref().map(|value| self.expr(value)).transpose()?;
            let location = self.declare(declared, SlotKind::Local)?;
            if let Some(value) = value {
                self.assign(value.field, Field::Address(location.address), declared.span);
            }
        }
        Ok(())
    }

    pub(super) fn assign(&mut self, value: Field, result: Field, span: Span) -> usize {
        self.emit(Operator::Assign, [(Role::Left, value), (Role::Result, result)], span)
    }

    fn assignment(&mut self, target: &Target, value: &Expr) -> Emitted {
        let access = self.begin_access(target, Some(value))?;
        let value = self.expr(value)?;
        let place = self.finish_access(target, access)?;
        self.assign(value.field, place.field, target.span);
        Ok(())
    }

    pub(super) fn jump_unless(&mut self, condition: &Expr) -> Emitted<usize> {
        let test = self.expr(condition)?.field;
        Ok(self.emit(Operator::GotoIf(false), [(Role::Left, test)], condition.span))
    }

    pub(super) fn backpatch(&mut self, jump: usize) {
        let target = self.next_number();
        self.object.rows[jump].set(Role::Target, target);
    }

    /// Emits a loop: the statements `before`, then the test, then the statements `after`.
    fn repeat(&mut self, before: &[Stmt], condition: &Expr, after: &[Stmt]) -> Emitted {
        let top = self.next_number();
        self.statements(before)?;
        let to_end = self.jump_unless(condition)?;
        self.statements(after)?;
        self.emit(Operator::Goto, [(Role::Target, top)], condition.span);
        self.backpatch(to_end);
        Ok(())
    }

    fn return_from(&mut self, value: Option<&Expr>, span: Span) -> Emitted {
        let returned = value.map(|value| self.expr(value)).transpose()?;
        let returned = returned.map_or(Field::Unused, |value| value.field);
        if value.is_some() && self.style.assigns_result_slot {
            let copy = self.assign(returned, Field::Unused, span);
            self.patch_later(copy, Role::Result, self.current, Patch::ResultSlot);
            let row = self.emit(Operator::Return, [], span);
            self.patch_later(row, Role::Left, self.current, Patch::ResultSlot);
        } else {
            self.emit(Operator::Return, [self.name_of(self.current), (Role::Left, returned)], span);
        }
        Ok(())
    }

    fn print(&mut self, items: &[Expr], span: Span) -> Emitted {
        if items.is_empty() {
            self.emit(Operator::Print, [], span);
        }
        for (position, item) in items.iter().enumerate() {
            let value = self.expr(item)?.field;
            if self.rules.print == PrintStyle::Line && position + 1 < items.len() {
                self.object.same_line.insert(self.object.next_number());
            }
            self.emit(Operator::Print, [(Role::Left, value)], span);
        }
        Ok(())
    }
}
