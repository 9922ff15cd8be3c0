//! Builds the graph of which lists are made from which, and of how that changes their lengths.

use lamb_ir::FunctionId;

use super::classes::Classes;
use super::lengths::{Change, Lengths};
use crate::analysis::{Location, Node, Nodes, OUTSIDE};
use crate::ssa::{Exit, Function, Inst, Op, Operand, StaticCell, Ty, Value};

/// Nothing is known of the lists that lie deeper than this in a constant.
const MAX_CONSTANT_DEPTH: usize = 3;

/// Something whose possible lengths are tracked.
#[derive(Clone, Copy)]
pub(super) enum Place {
    List(Node),
    /// All the elements of all the lists in this node's class.
    Elements(Node),
}

pub(super) struct Flows {
    pub(super) classes: Classes,
    pub(super) sources: Vec<(Lengths, Place)>,
    pub(super) edges: Vec<(Place, Change, Place)>,
    /// For each constant cell: the length of its list, those of the elements, and so on.
    constants: Vec<[Lengths; MAX_CONSTANT_DEPTH]>,
}

impl Flows {
    pub(super) fn new(nodes: &Nodes, cells: &[StaticCell]) -> Self {
        let mut constants = vec![[Lengths::default(); MAX_CONSTANT_DEPTH]];
        constants[0][0] = Lengths::EMPTY_LIST;
        for &StaticCell { head, tail } in cells {
            let mut levels = constants[tail as usize];
            levels[0] = levels[0].after(Change::OneMore);
            if let Operand::List { cell, .. } = head {
                for (level, &inner) in levels[1..].iter_mut().zip(&constants[cell as usize]) {
                    *level = level.join(inner);
                }
            }
            constants.push(levels);
        }
        let unknown = [Place::List(OUTSIDE), Place::Elements(OUTSIDE)];
        let sources = unknown.map(|place| (Lengths::ANY, place)).to_vec();
        Self { classes: Classes::new(nodes.count), sources, edges: Vec::new(), constants }
    }

    pub(super) fn read(&mut self, nodes: &Nodes, function: &Function, id: FunctionId) {
        Reader { flows: self, nodes, function, id }.read();
    }

    /// Records that `to` is made from `from`, so the two may share cons cells.
    fn connect(&mut self, from: Node, change: Change, to: Node) {
        self.classes.unite(from, to);
        self.edges.push((Place::List(from), change, Place::List(to)));
    }

    fn add_constant(&mut self, cell: u32, depth: u32) -> Node {
        if depth as usize > MAX_CONSTANT_DEPTH && cell != 0 {
            return OUTSIDE;
        }
        let node = self.classes.add();
        let levels = self.constants[cell as usize];
        self.sources.push((levels[0], Place::List(node)));
        let mut list = node;
        for &level in levels[1..].iter().take(depth as usize - 1) {
            self.sources.push((level, Place::Elements(list)));
            list = self.classes.element(list);
        }
        node
    }
}

struct Reader<'a> {
    flows: &'a mut Flows,
    nodes: &'a Nodes,
    function: &'a Function,
    id: FunctionId,
}

impl Reader<'_> {
    fn read(&mut self) {
        let function = self.function;
        let interface = self.nodes.interface(self.id);
        for (&param, passed) in function.params().iter().zip(interface + 1..) {
            self.receive(passed, param.into());
        }
        for data in &function.blocks {
            data.insts.iter().for_each(|inst| self.read_inst(inst));
            match &data.exit {
                Exit::Jump(target, args) => {
                    for (&arg, &param) in args.iter().zip(&function.blocks[*target].params) {
                        self.pass(arg, Change::None, self.nodes.value(self.id, param));
                    }
                }
                Exit::Return(Some(value), _) => self.pass(*value, Change::None, interface),
                Exit::TailCall(call, _) => {
                    let returned = self.read_call(call, function.result);
                    if matches!(function.result, Some(Ty::List(_))) {
                        self.flows.connect(returned, Change::None, interface);
                    }
                }
                Exit::Return(None, _) | Exit::Branch { .. } | Exit::Unreachable => {}
            }
        }
    }

    fn read_inst(&mut self, inst: &Inst) {
        let result = inst.result.map(Operand::from);
        if inst.op == Op::Call {
            let returned = self.read_call(&inst.args, result.map(|it| self.function.type_of(it)));
            return result.into_iter().for_each(|result| self.receive(returned, result));
        }
        if let Some((_, stored)) = Location::stored_by(inst) {
            return self.pass(stored, Change::None, OUTSIDE);
        }
        let Some(node) = result.and_then(|result| self.node(result)) else { return };
        match (inst.op, &inst.args[..]) {
            (Op::Copy, &[list]) => self.pass(list, Change::None, node),
            (Op::Tail, &[list]) => self.pass(list, Change::OneLess, node),
            (Op::Head, &[list]) => self.take_element(list, node),
            (Op::Cons | Op::Push, &[head, rest]) => {
                self.pass(rest, Change::OneMore, node);
                self.put_element(head, node);
            }
            (Op::Append | Op::Extend | Op::Finish, lists) => {
                lists.iter().for_each(|&list| self.pass(list, Change::AnyMore, node));
            }
            (Op::Start(_), _) => self.flows.sources.push((Lengths::EMPTY_LIST, Place::List(node))),
            _ => self.flows.connect(OUTSIDE, Change::None, node),
        }
    }

    /// Returns the node of the call's result.
    fn read_call(&mut self, call: &[Operand], result: Option<Ty>) -> Node {
        let interface = self.nodes.interface_of_call(self.function, call, result);
        for (&argument, param) in call[1..].iter().zip(interface + 1..) {
            self.pass(argument, Change::None, param);
        }
        interface
    }

    fn take_element(&mut self, list: Operand, head: Node) {
        let Some(list) = self.node(list) else { return };
        let element = self.flows.classes.element(list);
        self.flows.classes.unite(element, head);
        self.flows.edges.push((Place::Elements(list), Change::None, Place::List(head)));
    }

    fn put_element(&mut self, head: Operand, list: Node) {
        let Some(head) = self.node(head) else { return };
        let element = self.flows.classes.element(list);
        self.flows.classes.unite(element, head);
        self.flows.edges.push((Place::List(head), Change::None, Place::Elements(list)));
    }

    fn pass(&mut self, operand: Operand, change: Change, to: Node) {
        self.node(operand).into_iter().for_each(|from| self.flows.connect(from, change, to));
    }

    fn receive(&mut self, from: Node, value: Operand) {
        self.node(value).into_iter().for_each(|to| self.flows.connect(from, Change::None, to));
    }

    /// Returns `None` for an operand that is not a list, finished or not. Each use of a constant
    /// gets a node of its own.
    fn node(&mut self, operand: Operand) -> Option<Node> {
        if let Operand::List { cell, depth } = operand {
            return Some(self.flows.add_constant(cell, depth));
        }
        let is_list = |&value: &Value| matches!(self.function.types[value], Ty::List(_) | Ty::Hole);
        operand.value().filter(is_list).map(|value| self.nodes.value(self.id, value))
    }
}
