//! Confines a process on Linux with Landlock, which needs no privilege and passes to its children.

use std::io;
use std::path::PathBuf;

use landlock::{
    ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr,
    RulesetCreatedAttr, RulesetError, Scope, path_beneath_rules,
};
use rustix::thread::{CapabilitySet, capabilities, set_capabilities};

use crate::Confinement;

/// The first version that covers every way to change a file's contents. It came with Linux 6.2.
const FILE_RULES: ABI = ABI::V3;
/// The first version that covers TCP. It came with Linux 6.7.
const NETWORK_RULES: ABI = ABI::V4;
/// Writing to these devices changes nothing.
const HARMLESS_DEVICES: [&str; 3] = ["/dev/null", "/dev/zero", "/dev/full"];

/// Asks the kernel what `confine` can refuse.
pub fn confinement() -> Confinement {
    let strict = || Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    Confinement {
        refuses_writes: strict().handle_access(AccessFs::from_write(FILE_RULES)).is_ok(),
        refuses_tcp: strict().handle_access(AccessNet::from_all(NETWORK_RULES)).is_ok(),
    }
}

/// Limits this thread, and every program that it starts or becomes, as far as the kernel can. They
/// may write only beneath `writable`, use no TCP, and neither signal nor inspect other processes.
pub(crate) fn confine(writable: &[PathBuf]) -> io::Result<()> {
    restrict(writable).map_err(io::Error::other)?;
    drop_inspection_rights()
}

fn restrict(writable: &[PathBuf]) -> Result<(), RulesetError> {
    let writes = AccessFs::from_write(FILE_RULES);
    Ruleset::default()
        .handle_access(writes)?
        .handle_access(AccessNet::from_all(NETWORK_RULES))?
        .scope(Scope::Signal)?
        .create()?
        .add_rules(path_beneath_rules(writable, writes))?
        .add_rules(path_beneath_rules(HARMLESS_DEVICES, writes))?
        .restrict_self()
        .map(drop)
}

/// Drops the capabilities with which root could still read `/proc/PID/environ` of other processes.
/// Landlock has set `no_new_privs`, so no later program gets them back.
fn drop_inspection_rights() -> io::Result<()> {
    let inspection = CapabilitySet::SYS_ADMIN | CapabilitySet::PERFMON | CapabilitySet::SYS_PTRACE;
    let mut sets = capabilities(None)?;
    sets.effective -= inspection;
    sets.permitted -= inspection;
    Ok(set_capabilities(None, sets)?)
}
