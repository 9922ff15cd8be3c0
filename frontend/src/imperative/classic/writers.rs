//! Which functions may change each global, by themselves or through the functions that they call.

use lamb_ir::{FunctionId, GlobalId, Op, Operand, Place, Program};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Writers {
    direct: FxHashMap<GlobalId, Vec<FunctionId>>,
    callers: FxHashMap<FunctionId, Vec<FunctionId>>,
    /// Worked out for each global when it is first asked about.
    all: FxHashMap<GlobalId, FxHashSet<FunctionId>>,
}

impl Writers {
    pub(super) fn of(program: &Program) -> Self {
        let mut writers = Self::default();
        for (id, function) in program.functions.iter_enumerated() {
            for quad in &function.quads {
                if let Op::Call { callee: Operand::Function(callee), .. } = quad.op {
                    writers.callers.entry(callee).or_default().push(id);
                }
                if let Some(Place::Global(global)) = quad.op.result().or(quad.op.changed_array()) {
                    writers.direct.entry(global).or_default().push(id);
                }
            }
        }
        writers
    }

    pub(super) fn of_global(&mut self, global: GlobalId) -> &FxHashSet<FunctionId> {
        self.all.entry(global).or_insert_with(|| {
            let mut found = FxHashSet::default();
            let mut waiting = self.direct.get(&global).cloned().unwrap_or_default();
            while let Some(function) = waiting.pop() {
                if found.insert(function) {
                    waiting.extend(self.callers.get(&function).into_iter().flatten());
                }
            }
            found
        })
    }
}
