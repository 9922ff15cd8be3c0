//! Lifts calls and returns. A quadruple may refer to a function by its name, its index or its
//! start, and each of these must agree with the directory.

use rustc_hash::FxHashMap;

use super::memory::variable_type;
use super::{Lifted, Lifter, number_in};
use crate::classic::{Class, Field, Object, Role, Row, Scope, Variable};
use crate::spelling::excerpt;
use crate::{Function, FunctionId, Op, Operand, Program, SlotKind, counted};

/// The ways in which a quadruple can name a function.
const KEYS: [Role; 3] = [Role::FunctionName, Role::FunctionIndex, Role::FunctionStart];

#[derive(Clone, Copy)]
struct Callee<'a> {
    id: FunctionId,
    scope: &'a Scope,
}

#[derive(Default)]
pub(super) struct Directory<'a> {
    by_name: FxHashMap<&'a str, Callee<'a>>,
    by_index: FxHashMap<i64, Callee<'a>>,
    by_start: FxHashMap<i64, Callee<'a>>,
}

pub(super) struct OpenCall<'a> {
    callee: Callee<'a>,
    arguments: usize,
}

impl<'a> Directory<'a> {
    /// Adds each function to the program, without its variables or quadruples.
    pub(super) fn declare(object: &'a Object, program: &mut Program) -> Self {
        let mut directory = Self::default();
        for scope in &object.functions {
            let parameters = scope.of_kind(SlotKind::Parameter);
            let types = parameters.map(|each| variable_type(each, &mut program.types)).collect();
            let signature = program.types.intern_signature(types, scope.result.map(Class::ty));
            let id = program.functions.push(Function::new(&scope.name, scope.span, signature));
            let callee = Callee { id, scope };
            directory.by_name.insert(&scope.name, callee);
            directory.by_index.extend(scope.index.map(|index| (index.into(), callee)));
            directory.by_start.insert(scope.start as i64, callee);
        }
        directory
    }

    pub(super) fn main_start(&self) -> Option<usize> {
        self.by_name.get(Scope::MAIN).map(|main| main.scope.start)
    }

    /// Returns the function that a field names. `None` if the quadruple has no such field.
    fn find(&self, row: &Row, role: Role) -> Lifted<Option<Callee<'a>>> {
        let (found, description) = match (row.field(role), role == Role::FunctionIndex) {
            (Field::Word(name), _) => {
                (self.by_name.get(&**name), format!("named `{}`", excerpt(name)))
            }
            (Field::Number(index), true) => {
                (self.by_index.get(index), format!("with the index {index}"))
            }
            (Field::Number(start), false) => {
                (self.by_start.get(start), format!("that starts at {start}"))
            }
            (
                Field::Unused
                | Field::Address(_)
                | Field::Literal(..)
                | Field::Starred(_)
                | Field::Bracketed(_)
                | Field::Array(..),
                _,
            ) => return Ok(None),
        };
        found
            .copied()
            .map(Some)
            .ok_or_else(|| format!("the directory has no function {description}"))
    }

    /// Checks that each function that the quadruple names is the expected one.
    fn check_names(&self, row: &Row, expected: &Scope, why: &str) -> Lifted {
        for role in KEYS {
            if let Some(Callee { scope, .. }) = self.find(row, role)?
                && !std::ptr::eq(scope, expected)
            {
                return Err(format!("this names `{}`, but {why} `{}`", scope.name, expected.name));
            }
        }
        Ok(())
    }
}

impl<'a> Lifter<'a> {
    pub(super) fn era(&mut self, row: &Row) -> Lifted {
        let named = self.directory.find(row, Role::FunctionName)?;
        let callee = named.or(self.directory.find(row, Role::FunctionIndex)?);
        self.calls.push(OpenCall {
            callee: callee.expect("each `era` names its function"),
            arguments: 0,
        });
        self.emit(Op::Era);
        Ok(())
    }

    fn take_open_call(&mut self, row: &Row) -> Lifted<OpenCall<'a>> {
        let call = self
            .calls
            .pop()
            .ok_or_else(|| format!("no call has been begun for this `{}`", row.form.name))?;
        self.directory.check_names(row, call.callee.scope, "the call that was begun is of")?;
        Ok(call)
    }

    pub(super) fn param(&mut self, row: &Row) -> Lifted {
        let OpenCall { callee, arguments } = self.take_open_call(row)?;
        let name = &callee.scope.name;
        let position = arguments + 1;
        let Some(parameter) = callee.scope.of_kind(SlotKind::Parameter).nth(arguments) else {
            return Err(format!(
                "`{name}` takes {}, and this is one more",
                counted(arguments, "argument")
            ));
        };
        let is_misplaced = number_in(row, Role::Position)
            .is_some_and(|found| found != position as i64)
            || row.field(Role::Parameter).address().is_some_and(|found| found != parameter.address);
        if is_misplaced {
            return Err(format!(
                "argument {position} of `{name}` comes next, for `{}` at {}",
                parameter.name, parameter.address
            ));
        }
        let value = self.argument(row.field(Role::Left), parameter)?;
        self.emit(Op::Param { value });
        self.calls.push(OpenCall { callee, arguments: position });
        Ok(())
    }

    fn argument(&mut self, field: &Field, parameter: &Variable) -> Lifted<Operand> {
        if !parameter.is_array() {
            let value = self.value(field)?;
            return self.convert(value, parameter.class);
        }
        let name = &parameter.name;
        let elements = parameter.elements();
        let base = field.address().filter(|&base| *field == Field::Array(base, elements));
        let base = base.ok_or_else(|| {
            format!("`{name}` is an array, so its argument is written `(BASE,{elements})`")
        })?;
        let array = self.array(&Field::Address(base), Some(elements))?;
        if array.class == parameter.class {
            self.origin.reads.push((array.place.into(), base.to_string()));
            Ok(array.place.into())
        } else if (array.class, parameter.class) == (Class::Int, Class::Float) {
            let floats = variable_type(parameter, &mut self.builder.program.types);
            Ok(self.builder.elements_as_floats(array.place, floats, self.span))
        } else {
            Err(format!(
                "`{name}` needs cells of type {}",
                self.format().class_name(parameter.class)
            ))
        }
    }

    pub(super) fn gosub(&mut self, row: &Row) -> Lifted {
        let OpenCall { callee: Callee { id, scope }, arguments } = self.take_open_call(row)?;
        let wanted = scope.of_kind(SlotKind::Parameter).count();
        if arguments != wanted {
            return Err(format!(
                "`{}` takes {}, but gets {arguments}",
                scope.name,
                counted(wanted, "argument")
            ));
        }
        let call = |result| Op::Call { callee: Operand::Function(id), result };
        let destination = scope.result_slot.map_or(row.field(Role::Result).clone(), Field::Address);
        match (scope.result, destination == Field::Unused) {
            (None, true) => self.emit(call(None)),
            (None, false) => {
                return Err(format!("`{}` is void, so this call has no result", scope.name));
            }
            (Some(class), true) => {
                _ = self.builder.compute(class.ty(), self.span, |dropped| call(Some(dropped)))
            }
            (Some(class), false) => {
                self.produce(&destination, (class, class.ty()), |result| call(Some(result)))?
            }
        }
        Ok(())
    }

    /// Emits the call of `main`. If it has parameters, they start at zero like locals.
    pub(super) fn call_main(&mut self) {
        let Callee { id, scope } = self.directory.by_name[Scope::MAIN];
        self.emit(Op::Era);
        for parameter in scope.of_kind(SlotKind::Parameter) {
            let ty = variable_type(parameter, &mut self.builder.program.types);
            let zero = self.builder.function().add_slot(
                SlotKind::Local,
                &parameter.name,
                ty,
                parameter.span,
            );
            self.emit(Op::Param { value: Operand::Slot(zero) });
        }
        self.emit(Op::Call { callee: Operand::Function(id), result: None });
    }

    pub(super) fn return_from(&mut self, row: &Row) -> Lifted {
        self.directory.check_names(row, self.scope, "it stands in")?;
        let field = row.field(Role::Left);
        if *field == Field::Unused {
            return self.return_nothing();
        }
        let class = self
            .scope
            .result
            .ok_or_else(|| format!("`{}` is void, so it returns no value", self.scope.name))?;
        self.check_no_open_call()?;
        let value = self.value(field)?;
        let value = Some(self.convert(value, class)?);
        self.emit(Op::Return { value });
        Ok(())
    }

    pub(super) fn return_nothing(&mut self) -> Lifted {
        self.check_no_open_call()?;
        self.emit(if self.scope.result.is_some() {
            Op::MissingReturn
        } else {
            Op::Return { value: None }
        });
        Ok(())
    }

    pub(super) fn check_no_open_call(&self) -> Lifted {
        match self.calls.last() {
            Some(call) => {
                Err(format!("a call of `{}` was begun, and is never made", call.callee.scope.name))
            }
            None => Ok(()),
        }
    }
}
