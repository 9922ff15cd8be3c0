//! Does independent work on all cores, and hands over the results in order.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Does `work` for each number below `count`. An error from `take` ends it early.
pub(crate) fn in_order<T: Send, E>(
    count: usize,
    workers: usize,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    if workers <= 1 {
        return (0..count).try_for_each(|at| take(work(at)));
    }
    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..workers.min(count) {
            let sender = sender.clone();
            let next = &next;
            let work = &work;
            scope.spawn(move || {
                let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                numbers
                    .take_while(|&at| at < count)
                    .try_for_each(|at| sender.send((at, work(at))).ok())
            });
        }
        drop(sender);

        let mut taken = 0;
        let mut early = BTreeMap::new();
        for (at, result) in results {
            early.insert(at, result);
            while let Some(result) = early.remove(&taken) {
                take(result)?;
                taken += 1;
            }
        }
        Ok(())
    })
}

/// Does `work` for each item, and returns the results in order.
pub(crate) fn map<I: Sync, T: Send>(
    items: &[I],
    workers: usize,
    work: impl Fn(&I) -> T + Sync,
) -> Vec<T> {
    let mut results = Vec::new();
    let take = |result| {
        results.push(result);
        Ok::<(), Infallible>(())
    };
    let Ok(()) = in_order(items.len(), workers, |at| work(&items[at]), take);
    results
}
