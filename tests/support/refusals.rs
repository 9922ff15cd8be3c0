//! Makes Linux refuse a system call as another system, or a strict policy, does.

use seccompiler::SeccompCmpArgLen::{Dword, Qword};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};

#[derive(Clone, Copy)]
#[allow(dead_code, reason = "the tests of `serve` use only `Limits`")]
pub(crate) enum Refusal {
    /// Setting a resource limit fails, as a limit on memory does on macOS.
    Limits,
    ExecutableMemory,
    /// Landlock is missing, as in a kernel before 5.13.
    Landlock,
}

/// Runs `work` on a new thread. The refusal applies to that thread and to each process that it
/// starts.
pub(crate) fn refusing<T: Send>(refusal: Refusal, work: impl FnOnce() -> T + Send) -> T {
    let third_argument = |length, test, value| {
        let condition = SeccompCondition::new(2, length, test, value).unwrap();
        vec![SeccompRule::new(vec![condition]).unwrap()]
    };
    let executable = libc::PROT_EXEC as u64;
    let (calls, error) = match refusal {
        // The third argument points at the new limit. Without one, the call only reads.
        Refusal::Limits => {
            ([(libc::SYS_prlimit64, third_argument(Qword, SeccompCmpOp::Ne, 0))], libc::EINVAL)
        }
        Refusal::ExecutableMemory => {
            let rules = third_argument(Dword, SeccompCmpOp::MaskedEq(executable), executable);
            ([(libc::SYS_mprotect, rules)], libc::EACCES)
        }
        Refusal::Landlock => ([(libc::SYS_landlock_create_ruleset, Vec::new())], libc::ENOSYS),
    };
    let answer = SeccompAction::Errno(error as u32);
    let processor = std::env::consts::ARCH.try_into().unwrap();
    let filter = SeccompFilter::new(calls.into(), SeccompAction::Allow, answer, processor);
    let filter: BpfProgram = filter.unwrap().try_into().unwrap();
    std::thread::scope(|scope| {
        let filtered = scope.spawn(|| {
            seccompiler::apply_filter(&filter).unwrap();
            work()
        });
        filtered.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
