//! Type variables and their unification.

use index_vec::IndexVec;

use super::address::{CLASS_COUNT, Class};
use crate::{Type, Types};

crate::index_type!(pub(super) Variable);

/// The parameters of a function, by class. A file does not record how the classes interleave.
pub(super) type Parameters = [Vec<Variable>; CLASS_COUNT];

#[derive(Clone)]
pub(super) enum Term {
    Unknown,
    Same(Variable),
    Scalar(Type),
    List(Variable),
    /// Only a call shows how many parameters a function has. Until one is seen, `called` is false
    /// and `parameters` holds the locals that its code mentions.
    Function {
        parameters: Box<Parameters>,
        result: Variable,
        called: bool,
    },
}

#[derive(Clone, Copy)]
enum Solution {
    Open,
    Started,
    Found(Type),
}

#[derive(Default)]
pub(super) struct Solver {
    terms: IndexVec<Variable, Term>,
    solutions: IndexVec<Variable, Solution>,
}

impl Solver {
    pub(super) fn variable(&mut self, term: Term) -> Variable {
        self.solutions.push(Solution::Open);
        self.terms.push(term)
    }

    pub(super) fn variable_of_class(&mut self, class: Class) -> Variable {
        let term = match class {
            Class::Num => Term::Scalar(Type::Float),
            Class::Char => Term::Scalar(Type::Char),
            Class::Bool => Term::Scalar(Type::Bool),
            Class::List => Term::List(self.variable(Term::Unknown)),
            Class::Function => {
                let result = self.variable(Term::Unknown);
                Term::Function { parameters: Box::default(), result, called: false }
            }
        };
        self.variable(term)
    }

    fn root(&mut self, start: Variable) -> Variable {
        let mut root = start;
        while let Term::Same(next) = self.terms[root] {
            root = next;
        }
        let mut at = start;
        while let Term::Same(next) = &mut self.terms[at] {
            at = std::mem::replace(next, root);
        }
        root
    }

    /// Makes two types the same, or says why they cannot be.
    pub(super) fn unify(&mut self, left: Variable, right: Variable) -> Result<(), &'static str> {
        let mut pairs = vec![(left, right)];
        while let Some((left, right)) = pairs.pop() {
            let left = self.root(left);
            let right = self.root(right);
            if left == right {
                continue;
            }
            let dropped = std::mem::replace(&mut self.terms[left], Term::Same(right));
            match (dropped, &mut self.terms[right]) {
                (Term::Unknown, _) => {}
                (known, kept @ Term::Unknown) => *kept = known,
                (Term::Scalar(one), Term::Scalar(other)) if one == *other => {}
                (Term::List(one), Term::List(other)) => pairs.push((one, *other)),
                (
                    Term::Function { parameters, result, called },
                    Term::Function { parameters: kept, result: kept_result, called: kept_called },
                ) => {
                    pairs.push((result, *kept_result));
                    for (own, kept) in parameters.into_iter().zip(kept.iter_mut()) {
                        if called && *kept_called && own.len() != kept.len() {
                            return Err(
                                "one function would be called with different numbers of arguments",
                            );
                        }
                        pairs.extend(own.iter().copied().zip(kept.iter().copied()));
                        if !*kept_called && (called || own.len() > kept.len()) {
                            *kept = own;
                        }
                    }
                    *kept_called |= called;
                }
                _ => return Err("one value would need two different types"),
            }
        }
        Ok(())
    }

    /// Returns the type that a variable stands for, or `None` if it would have to contain itself.
    /// What nothing constrains is never looked at by the program, and becomes a float.
    pub(super) fn solve(&mut self, variable: Variable, types: &mut Types) -> Option<Type> {
        let root = self.root(variable);
        match self.solutions[root] {
            Solution::Found(ty) => return Some(ty),
            Solution::Started => return None,
            Solution::Open => self.solutions[root] = Solution::Started,
        }
        let ty = stacker::maybe_grow(64 << 10, 1 << 20, || match self.terms[root].clone() {
            Term::Unknown | Term::Same(_) => Some(Type::Float),
            Term::Scalar(ty) => Some(ty),
            Term::List(element) => self.solve(element, types).map(|element| types.list_of(element)),
            Term::Function { parameters, result, .. } => {
                let parameters = parameters.iter().flatten().map(|&each| self.solve(each, types));
                let parameters = parameters.collect::<Option<_>>()?;
                let result = self.solve(result, types)?;
                Some(Type::Function(types.intern_signature(parameters, Some(result))))
            }
        })?;
        self.solutions[root] = Solution::Found(ty);
        Some(ty)
    }
}
