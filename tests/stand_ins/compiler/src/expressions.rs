//! Parses expressions and calls. Each rule gives the place that holds its value.

use crate::bugs::bug;
use crate::cube::{Operator, Type, cell, fits};
use crate::error::Outcome;
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::quads::{Place, Quad, Segment, Value};

const SUMS: &[(&str, Operator)] = &[("+", Operator::Add), ("-", Operator::Subtract)];
const PRODUCTS: &[(&str, Operator)] = &[("*", Operator::Multiply), ("/", Operator::Divide)];

impl Parser<'_> {
    pub(crate) fn expression(&mut self) -> Outcome<Place> {
        let left = self.sum()?;
        let comparisons = [
            ("<", Operator::Less),
            (">", Operator::Greater),
            ("<=", Operator::AtMost),
            (">=", Operator::AtLeast),
            ("==", Operator::Equal),
            (self.dialect.not_equal, Operator::Unequal),
        ];
        let Some(op) = self.operator(&comparisons) else { return Ok(left) };
        let right = self.sum()?;
        self.binary(left, op, right)
    }

    fn sum(&mut self) -> Outcome<Place> {
        if bug("flat-precedence") {
            return self.chain(&[SUMS, PRODUCTS].concat(), Self::factor, false);
        }
        self.chain(SUMS, Self::term, bug("sums-from-right"))
    }

    fn term(&mut self) -> Outcome<Place> {
        self.chain(PRODUCTS, Self::factor, bug("products-from-right"))
    }

    /// Reads operands that are joined by the operators of one level of precedence.
    fn chain(
        &mut self,
        level: &[(&str, Operator)],
        operand: fn(&mut Self) -> Outcome<Place>,
        from_right: bool,
    ) -> Outcome<Place> {
        let mut left = operand(self)?;
        while let Some(op) = self.operator(level) {
            if self.peek(0).text == "-" && bug("minus-only-first") {
                return self.expected("an operand");
            }
            if level == PRODUCTS && bug("no-false-bottom") && self.eat("(") {
                let first = self.factor()?;
                self.next_factor = Some(self.binary(left, op, first)?);
                left = self.expression()?;
                self.expect(")")?;
                continue;
            }
            let releases = left.segment == Segment::Temporary && bug("temporary-reused-early");
            if releases {
                self.released = Some(left);
            }
            let right = if from_right { self.chain(level, operand, true)? } else { operand(self)? };
            if releases {
                self.released = None;
            }
            left = self.binary(left, op, right)?;
        }
        Ok(left)
    }

    fn operator(&mut self, level: &[(&str, Operator)]) -> Option<Operator> {
        level.iter().find(|(mark, _)| self.eat(mark)).map(|(_, op)| *op)
    }

    fn binary(&mut self, left: Place, op: Operator, right: Place) -> Outcome<Place> {
        let Some(ty) = cell(left.ty, op, right.ty, self.dialect.float_division) else {
            return self
                .refuse_value(format!("type mismatch between {:?} and {:?}", left.ty, right.ty));
        };
        let target = self.temporary(ty);
        let swapped =
            [Operator::Subtract, Operator::Divide].contains(&op) && bug("operands-swapped");
        let (left, right) = if swapped { (right, left) } else { (left, right) };
        self.emit(Quad::Binary(op, left, right, target));
        Ok(target)
    }

    fn factor(&mut self) -> Outcome<Place> {
        if let Some(value) = self.next_factor.take() {
            return Ok(value);
        }
        if self.eat("-") {
            let value = if bug("minus-takes-sum") { self.sum()? } else { self.factor()? };
            if value.ty == Type::Bool {
                return self.refuse_value("cannot negate a comparison");
            }
            let ty = if bug("negation-is-int") { Type::Int } else { value.ty };
            let in_place = value.segment != Segment::Constant && bug("negate-in-place");
            let target = if in_place { value } else { self.temporary(ty) };
            self.emit(Quad::Negate(value, target));
            return Ok(target);
        }
        if self.eat("(") {
            let value = self.expression()?;
            return self.expect(")").map(|()| value);
        }
        match self.peek(0).kind {
            Kind::Number => self.number(),
            Kind::Name if self.peek(1).text == "(" => match self.call()? {
                Some(result) if bug("result-not-copied") => Ok(result),
                Some(result) => Ok(self.copy(result)),
                None if bug("void-as-value") => Ok(self.temporary(Type::Int)),
                None => self.refuse_value("a void function has no value"),
            },
            Kind::Name => {
                let name = self.name()?;
                let place = self.variable(name)?;
                // A later call may change a global before the value read here is used.
                let exposed = place.segment == Segment::Global && self.call_follows();
                Ok(if exposed && !bug("global-read-late") { self.copy(place) } else { place })
            }
            Kind::Mark | Kind::Text | Kind::End => self.expected("an expression"),
        }
    }

    /// Says whether there is a call in the rest of the statement.
    fn call_follows(&self) -> bool {
        (0..)
            .map(|ahead| (self.peek(ahead), self.peek(ahead + 1)))
            .take_while(|(token, _)| token.kind != Kind::End && ![";", "{"].contains(&token.text))
            .any(|(token, next)| token.kind == Kind::Name && next.text == "(")
    }

    fn copy(&mut self, value: Place) -> Place {
        let target = self.temporary(value.ty);
        self.emit(Quad::Assign(value, target));
        target
    }

    fn number(&mut self) -> Outcome<Place> {
        let mut text = self.advance().text.to_owned();
        while text.contains(".0") && bug("fraction-loses-zeros") {
            text = text.replace(".0", ".");
        }
        let (ty, value) = if text.contains('.') {
            (Type::Float, text.parse().ok().filter(|x: &f64| x.is_finite()).map(Value::Float))
        } else {
            (Type::Int, text.parse().ok().map(Value::Int))
        };
        let Some(value) = value else { return self.refuse_value(format!("{text} is too large")) };
        let constants = &mut self.program.constants;
        let same = |old: &Value| {
            *old == value || (bug("constants-by-value") && old.float() == value.float())
        };
        let index = constants.iter().position(same).unwrap_or_else(|| {
            constants.push(value);
            constants.len() - 1
        });
        Ok(Place { segment: Segment::Constant, index, ty })
    }

    fn arguments(&mut self) -> Outcome<Vec<Place>> {
        if !bug("inner-call-drops-arguments") {
            return self.list(Self::expression);
        }
        let arguments = self.list(|parser| Ok((parser.expression()?, parser.here())))?;
        let last_call =
            self.program.quads.iter().rposition(|quad| matches!(quad.0, Quad::Gosub(_)));
        // An argument that was ready before the last call becomes an empty cell.
        let kept = arguments.into_iter().map(|(place, ready)| {
            if last_call.is_some_and(|call| ready <= call) {
                self.temporary(place.ty)
            } else {
                place
            }
        });
        Ok(kept.collect())
    }

    /// Reads a call, and gives the cell of the function's result if it has one.
    pub(crate) fn call(&mut self) -> Outcome<Option<Place>> {
        let name = self.name()?;
        let Some(index) = self.program.functions.iter().rposition(|f| f.name == name) else {
            self.refuse(format!("function '{name}' is not declared"))?;
            return self.arguments().map(|_| None);
        };
        self.program.calls.push((self.here(), index));
        let mut arguments = self.arguments()?;
        let parameters = &self.program.functions[index].parameters;
        if (arguments.len() > parameters.len() && !bug("extra-arguments"))
            || (arguments.len() < parameters.len() && !bug("missing-arguments"))
        {
            self.refuse(format!("wrong number of arguments for '{name}'"))?;
        }
        for (count, (argument, ty)) in (1..).zip(arguments.iter().zip(parameters)) {
            let fitting = if bug("int-argument-refused") {
                argument.ty == *ty
            } else {
                fits(argument.ty, *ty)
            };
            if !fitting && (count == 1 || !bug("first-argument-checked")) {
                self.refuse(format!("argument {count} of '{name}' must be {ty:?}"))?;
            }
        }
        if bug("arguments-reversed") {
            arguments.reverse();
        }
        if index + 1 == self.program.functions.len() && bug("parameters-set-in-turn") {
            for position in 0..arguments.len() {
                let argument = arguments[position];
                if argument.segment == Segment::Local && argument.index < position {
                    arguments[position] = arguments[argument.index];
                }
            }
        }
        for argument in arguments {
            self.emit(Quad::Param(argument));
        }
        self.emit(Quad::Gosub(index));
        Ok(self.program.functions[index].result)
    }
}
