//! A run stays within the memory of its control group.
//!
//! The groups are ordinary folders. lamb is led to them in a mount namespace of its own, which not
//! every system allows, so run this with `--ignored`.

use std::fs;

use crate::process::Folder;

#[test]
#[ignore = "it needs `unshare --map-root-user --mount`"]
fn the_lowest_limit_of_a_group_and_its_parents_applies() {
    let versions = [
        (
            "4:memory:/class/job",
            "cgroup cgroup rw,memory",
            "limit_in_bytes",
            "usage_in_bytes",
            "9223372036854771712",
        ),
        ("0::/class/job", "cgroup2 cgroup2 rw", "max", "current", "max"),
    ];
    for (membership, mount, limit_file, usage_file, unlimited) in versions {
        let folder = Folder::with("a.lsh", "func f :: num n => num (+(1, f(n)))\nf(0)")
            .and("cgroup", membership);
        let mounts = format!("1 0 0:1 / {} rw - {mount}\n", folder.path("groups").display());
        let folder = folder.and("mountinfo", mounts);
        for (group, limit) in [("", unlimited), ("class", "67108864"), ("class/job", unlimited)] {
            let group = folder.path("groups").join(group);
            fs::create_dir_all(&group).unwrap();
            fs::write(group.join(format!("memory.{limit_file}")), limit).unwrap();
            fs::write(group.join(format!("memory.{usage_file}")), "0").unwrap();
            fs::write(group.join("memory.stat"), "anon 0\ntotal_rss 0\n").unwrap();
        }
        let inside = "for file in cgroup mountinfo; do mount --bind $file /proc/$$/$file; done; exec $LAMB run a.lsh";
        folder
            .shell(&format!("unshare --map-root-user --mount sh -ec '{inside}'"))
            .fails(70, "out of memory")
            .fails(70, "its limit of 48M");
    }
}
