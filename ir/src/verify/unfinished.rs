//! Checks rules 7 and 8 of the verifier, by tracking the calls and lists that are under
//! construction at each quadruple.

use index_vec::{IndexVec, index_vec};

use super::Checked;
use crate::types::Interner;
use crate::{
    BlockId, Diagnostic, Flow, Function, Op, Operand, Place, Program, Quad, Span, Type, counted,
};

crate::index_type!(NodeId);

/// The top of a stack. Equal stacks share their nodes, so comparing two takes one step.
type Stack = Option<NodeId>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    below: Stack,
    /// An argument's type or a list's element type. `None` marks the start of a call.
    ty: Option<Type>,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct State {
    calls: Stack,
    lists: Stack,
}

pub(super) fn check(program: &Program, function: &Function, flow: &Flow) -> Checked {
    let mut checker = Checker { program, function, nodes: Interner::default() };
    let mut on_entry: IndexVec<BlockId, Option<State>> = index_vec![None; flow.block_count()];
    for &block in flow.reachable() {
        let mut state = *on_entry[block].get_or_insert_default();
        for id in flow.quads(block) {
            let quad = &function.quads[id];
            checker
                .step(quad, &mut state)
                .map_err(|message| Diagnostic::new(quad.span, message))?;
        }
        for successor in flow.successors(block) {
            if *on_entry[successor].get_or_insert(state) != state {
                let span = function.quads[flow.first(successor)].span;
                return Err(paths_disagree(span).into());
            }
        }
    }
    Ok(())
}

pub(crate) fn paths_disagree(span: Span) -> Diagnostic {
    Diagnostic::new(span, "the paths that meet here have different unfinished calls or lists")
        .help("each `Era` must reach its `Call`, and each `Lst` its `GeLst`, on every path")
}

struct Checker<'a> {
    program: &'a Program,
    function: &'a Function,
    nodes: Interner<NodeId, Node>,
}

impl Checker<'_> {
    fn step(&mut self, quad: &Quad, state: &mut State) -> Result<(), String> {
        let types = &self.program.types;
        match quad.op {
            Op::Era => self.push(&mut state.calls, None),
            Op::Param { value } => {
                state.calls.ok_or("`Param` has no `Era` before it")?;
                self.push(&mut state.calls, Some(self.type_of(value)));
            }
            Op::Call { callee, result } => {
                let arguments = self.pop_call(&mut state.calls)?;
                self.check_call(callee, &arguments, result)?;
            }
            Op::ListStart { element } => self.push(&mut state.lists, Some(element)),
            Op::ListItem { value } => {
                let list = state.lists.ok_or("`PaLst` has no `Lst` before it")?;
                if self.nodes.items[list].ty != Some(self.type_of(value)) {
                    let found = types.name(self.type_of(value));
                    return Err(format!("an element of type {found} does not fit this list"));
                }
            }
            Op::ListEnd { result } => {
                let list = self.nodes.items[state.lists.ok_or("`GeLst` has no `Lst` before it")?];
                state.lists = list.below;
                if list.ty != types.element(self.type_of(result)) {
                    let found = types.name(self.type_of(result));
                    return Err(format!("this list does not fit a result of type {found}"));
                }
            }
            Op::Return { .. } if *state != State::default() => {
                return Err("this returns while a call or a list is unfinished".to_owned());
            }
            Op::Assign { .. }
            | Op::Unary { .. }
            | Op::Binary { .. }
            | Op::Goto { .. }
            | Op::GotoIf { .. }
            | Op::Return { .. }
            | Op::MissingReturn
            | Op::Halt
            | Op::Verify { .. }
            | Op::Store { .. }
            | Op::Fill { .. }
            | Op::Print { .. }
            | Op::Write { .. }
            | Op::WriteWord { .. }
            | Op::Read { .. } => {}
        }
        Ok(())
    }

    fn type_of(&self, operand: impl Into<Operand>) -> Type {
        self.program.type_of(self.function, operand)
    }

    fn push(&mut self, stack: &mut Stack, ty: Option<Type>) {
        *stack = Some(self.nodes.intern(Node { below: *stack, ty }));
    }

    fn pop_call(&self, calls: &mut Stack) -> Result<Vec<Type>, String> {
        let mut arguments = Vec::new();
        loop {
            let node = self.nodes.items[calls.ok_or("`Call` has no `Era` before it")?];
            *calls = node.below;
            match node.ty {
                Some(ty) => arguments.push(ty),
                None => break,
            }
        }
        arguments.reverse();
        Ok(arguments)
    }

    fn check_call(
        &self,
        callee: Operand,
        arguments: &[Type],
        result: Option<Place>,
    ) -> Result<(), String> {
        let types = &self.program.types;
        let signature = types.callable(self.type_of(callee)).ok_or("this calls no function")?;
        if arguments.len() != signature.parameters.len() {
            let wanted = counted(signature.parameters.len(), "argument");
            return Err(format!("this function takes {wanted}, but gets {}", arguments.len()));
        }
        for (position, (&found, &wanted)) in arguments.iter().zip(&signature.parameters).enumerate()
        {
            if found != wanted {
                let found = types.name(found);
                let wanted = types.name(wanted);
                return Err(format!("argument {} is {found}, but must be {wanted}", position + 1));
            }
        }
        let name = |ty: Option<Type>| ty.map_or("nothing".to_owned(), |ty| types.name(ty));
        let expected = result.map(|result| self.type_of(result));
        if expected != signature.result {
            let returned = name(signature.result);
            let expected = name(expected);
            return Err(format!(
                "this function returns {returned}, but the call expects {expected}"
            ));
        }
        Ok(())
    }
}
