//! Lifts the quadruples that compute a value or work on an array.

use super::memory::{Array, Content, Value};
use super::{Lifted, Lifter, number_in};
use crate::classic::{Class, Field, IntDivision, Pointers, Role, Row};
use crate::{BinaryOp, FillPattern, Literal, Op, Operand, Statistic, Type, UnaryOp};

impl Lifter<'_> {
    fn wrong_operands(&self, row: &Row, operands: &[Value]) -> String {
        let classes: Vec<_> =
            operands.iter().map(|each| self.format().class_name(each.class)).collect();
        format!("`{}` does not work on {}", row.form.name, classes.join(" and "))
    }

    pub(super) fn assign(&mut self, row: &Row) -> Lifted {
        let value = self.value(row.field(Role::Left))?;
        self.store(row.field(Role::Result), value)
    }

    pub(super) fn condition(&mut self, field: &Field) -> Lifted<Operand> {
        let value = self.value(field)?;
        if self.format().meaning.has_truth_values {
            return Ok(self.builder.truth(value.operand, self.span));
        }
        self.convert(value, Class::Bool)
    }

    pub(super) fn not(&mut self, row: &Row) -> Lifted {
        let operand = self.condition(row.field(Role::Left))?;
        let not = |result| Op::Unary { op: UnaryOp::Not, operand, result };
        self.produce(row.field(Role::Result), (Class::Bool, Type::Bool), not)
    }

    fn negate(&mut self, row: &Row) -> Lifted {
        let value @ Value { operand, class } = self.value(row.field(Role::Left))?;
        if !class.is_number() {
            return Err(self.wrong_operands(row, &[value]));
        }
        let negate = |result| Op::Unary { op: UnaryOp::Negate, operand, result };
        self.produce(row.field(Role::Result), (class, self.builder.type_of(operand)), negate)
    }

    pub(super) fn binary(&mut self, op: BinaryOp, row: &Row) -> Lifted {
        let [left, right, result] =
            [Role::Left, Role::Right, Role::Result].map(|role| row.field(role));
        if op == BinaryOp::Subtract && *right == Field::Unused {
            return self.negate(row);
        }
        let sets_pointer =
            result.address().is_some_and(|address| self.class_of(address) == Ok(Class::Pointer));
        if op == BinaryOp::Add && sets_pointer {
            return self.point(right, row);
        }
        if matches!(op, BinaryOp::And | BinaryOp::Or) {
            let left = self.condition(left)?;
            let right = self.condition(right)?;
            return self.produce(result, (Class::Bool, Type::Bool), |result| Op::Binary {
                op,
                left,
                right,
                result,
            });
        }

        let values = [self.value(left)?, self.value(right)?];
        let (op, ty) = self.typed(op, values).ok_or_else(|| self.wrong_operands(row, &values))?;
        let class = self.format().result_class(op, values[0].class, values[1].class);
        let pointed_into = self.starred_array(op, row).filter(|_| ty == Type::Int);
        let (op, [left, right]) =
            self.builder.matched(op, values.map(|each| each.operand), ty, self.span);
        let operation = |result| Op::Binary { op, left, right, result };
        match pointed_into {
            Some(array) => self.set(result, Content::Pointer(array), operation),
            None => self.produce(result, (class, ty), operation),
        }
    }

    /// Returns what the operator means for these operands, and the type of its result.
    fn typed(&self, op: BinaryOp, values: [Value; 2]) -> Option<(BinaryOp, Type)> {
        let [left, right] = values.map(|value| self.builder.type_of(value.operand));
        let (op, operands) = match (op, self.format().meaning.int_division) {
            _ if !left.is_number() || !right.is_number() => {
                (op, (values[0].class == values[1].class).then_some(left)?)
            }
            _ if left == Type::Float || right == Type::Float => (op, Type::Float),
            (BinaryOp::Divide, IntDivision::Float | IntDivision::Quotient) => (op, Type::Float),
            (BinaryOp::Divide, IntDivision::TowardMinusInfinity) => (BinaryOp::FloorDivide, left),
            _ => (op, left),
        };
        Some((op, op.result_type(operands, operands, &self.builder.program.types)?))
    }

    /// Returns the array whose base address this addition adds, which makes its result a pointer.
    fn starred_array(&self, op: BinaryOp, row: &Row) -> Option<Array> {
        let Field::Address(result) = *row.field(Role::Result) else { return None };
        let is_int_sum = op == BinaryOp::Add && self.class_of(result) == Ok(Class::Int);
        if self.format().pointers != Pointers::Starred || !is_int_sum {
            return None;
        }
        [Role::Right, Role::Left].into_iter().find_map(|role| {
            let Literal::Int(base) = self.object.constants.get(&row.field(role).address()?)?.value
            else {
                return None;
            };
            self.memory.array(base.try_into().ok()?, None)
        })
    }

    pub(super) fn point(&mut self, base: &Field, row: &Row) -> Lifted {
        let array = self.array(base, None)?;
        let pointer = row.field(Role::Result);
        let fits = match *pointer {
            Field::Address(address) => self.class_of(address)? == Class::Pointer,
            Field::Bracketed(address) => {
                self.class_of(address)? == array.class && self.memory.variable(address).is_none()
            }
            Field::Unused
            | Field::Literal(..)
            | Field::Starred(_)
            | Field::Array(..)
            | Field::Number(_)
            | Field::Word(_) => false,
        };
        if !fits {
            let class = self.format().class_name(array.class);
            return Err(format!(
                "this pointer must go to a temporary of type {class}, written in brackets"
            ));
        }
        let offset = self.value(row.field(Role::Left))?;
        let left = self.convert(offset, Class::Int)?;
        let right = self.builder.size(array.base.into());
        self.set(pointer, Content::Pointer(array), |result| Op::Binary {
            op: BinaryOp::Add,
            left,
            right,
            result,
        })
    }

    pub(super) fn verify_index(&mut self, row: &Row) -> Lifted {
        if number_in(row, Role::FirstIndex) != Some(0) {
            return Err("the indexes of an array start at 0".to_owned());
        }
        let size = number_in(row, Role::Size)
            .or(number_in(row, Role::LastIndex).and_then(|last| last.checked_add(1)));
        let size =
            size.and_then(|size| u64::try_from(size).ok()).ok_or("no array has this bound")?;
        let field = row.field(Role::Left);
        let value = self.value(field)?;
        let index = self.convert(value, Class::Int)?;
        // Store the truncated quotient back, so that its product with a stride is an int.
        if index != value.operand {
            self.set(field, Content::Plain(Type::Int), |result| Op::Assign {
                value: index,
                result,
            })?;
        }
        self.emit(Op::Verify { index, size });
        Ok(())
    }

    pub(super) fn read(&mut self, field: &Field) -> Lifted {
        let class = self.destination_class(field)?;
        self.produce(field, (class, class.ty()), |result| Op::Read { result })
    }

    fn whole_array(&self, row: &Row) -> Lifted<Array> {
        self.array(
            row.field(Role::Base),
            number_in(row, Role::ElementCount).map(i64::cast_unsigned),
        )
    }

    pub(super) fn length(&mut self, row: &Row) -> Lifted {
        let elements = self.whole_array(row)?.elements;
        let operand = self.builder.size(elements);
        self.store(row.field(Role::Result), Value { operand, class: Class::Int })
    }

    pub(super) fn statistic(&mut self, statistic: Statistic, row: &Row) -> Lifted {
        let array = self.whole_array(row)?;
        let op = UnaryOp::Statistic(statistic);
        let operand = array.place.into();
        let Some(ty) = op.result_type(self.builder.type_of(operand), &self.builder.program.types)
        else {
            return Err(format!(
                "`{}` does not work on the array at {}",
                row.form.name, array.base
            ));
        };
        let class = if array.class.is_number() { Class::Float } else { array.class };
        self.produce(row.field(Role::Result), (class, ty), |result| Op::Unary {
            op,
            operand,
            result,
        })
    }

    pub(super) fn fill(&mut self, row: &Row) -> Lifted {
        let array = self.whole_array(row)?;
        let mode = self.format().field_text(row.field(Role::Mode));
        let pattern = FillPattern::from_mode(&mode)
            .ok_or("the modes of `fill` are zeros, ones, arange and random")?;
        if array.class != Class::Int {
            return Err("`fill` needs an array of ints".to_owned());
        }
        self.emit(Op::Fill { array: array.place, pattern });
        Ok(())
    }
}
