//! Checks the invariants of the board and the budget in the interleavings that loom finds.

// The same files are compiled a second time, on loom's locks and atomics.
#![allow(clippy::duplicate_mod, dead_code)]

#[path = "board.rs"]
mod board;
#[path = "budget.rs"]
mod budget;

use std::sync::Mutex;

use loom::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use loom::sync::{self, Arc};
use loom::thread::{self, JoinHandle};

use board::{Alarm, Board, Claim, Turn};
use budget::Budget;

/// Stands for a heap. It is gone once its thread has left the board.
#[derive(Clone, Default)]
struct Bell {
    has_rung: Arc<(sync::Mutex<bool>, sync::Condvar)>,
    is_gone: Arc<AtomicBool>,
}

impl Alarm for Bell {
    fn ring(&self) {
        assert!(!self.is_gone.load(Ordering::Relaxed), "a heap was rung after it was dropped");
        *self.has_rung.0.lock().unwrap() = true;
        self.has_rung.1.notify_one();
    }
}

/// A job is a number of tasks, and the result of a task is its number.
type Seat<'a> = board::Seat<'a, usize, Vec<usize>, Bell>;
/// What a scout does with a task: `None` is an error.
type Work = fn(usize, &Seat<'_>, &Bell) -> Option<usize>;

struct Crew {
    board: Board<usize, Vec<usize>, Bell>,
    helpers: Mutex<Vec<JoinHandle<()>>>,
    work: Work,
    /// What scouts add to the number of a task to make its key.
    key_error: u64,
    runs: [AtomicUsize; 3],
}

fn with_seat(crew: &std::sync::Arc<Crew>, number: usize, act: &dyn Fn(&Seat<'_>)) {
    // Two helpers are enough for every kind of wait, and the system refuses a third.
    let hire = |number: usize| {
        let theirs = crew.clone();
        let help = move || with_seat(&theirs, number, &|seat| help(&theirs, seat));
        let helper = (number <= 2).then(|| thread::spawn(help));
        helper.map(|helper| crew.helpers.lock().unwrap().push(helper)).is_some()
    };
    act(&Seat { board: &crew.board, number, hire: &hire });
}

fn help(crew: &Crew, seat: &Seat<'_>) {
    while let Some(tasks) = seat.next_job() {
        let bell = Bell::default();
        let mut task = if seat.set_alarm(bell.clone()).is_ok() { 0 } else { tasks };
        while task < tasks {
            task = match seat.claim(task, 1, &[task as u64 + crew.key_error]) {
                Ok(Claim::Skip(end)) => end,
                Ok(Claim::Run(end)) => {
                    let result = (crew.work)(task, seat, &bell);
                    crew.runs[task].fetch_add(result.is_some().into(), Ordering::Relaxed);
                    seat.deliver(end, Vec::from_iter(result));
                    if result.is_some() { end } else { tasks }
                }
                Err(_) => tasks,
            };
        }
        seat.leave();
        bell.is_gone.store(true, Ordering::Relaxed);
    }
}

/// Has an owner go through the first `wanted` of three tasks, and then checks how often each has run.
fn check(cores: usize, wanted: usize, key_error: u64, work: Work) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(3);
    model.check(move || {
        let (board, helpers) = (Board::new(cores), Mutex::default());
        let crew =
            std::sync::Arc::new(Crew { board, helpers, work, key_error, runs: Default::default() });
        with_seat(&crew, 0, &|seat| {
            seat.start();
            let stream = seat.open(3);
            let mut is_open = true;
            for task in 0..wanted {
                match is_open.then(|| seat.turn(stream, 1, &[task as u64]).unwrap()) {
                    Some(Turn::Take(end, results)) if !results.is_empty() => {
                        assert_eq!((end, results), (task + 1, vec![task]));
                        continue;
                    }
                    Some(Turn::Take(end, _) | Turn::Run(end)) => assert_eq!(end, task + 1),
                    Some(Turn::GiveUp) | None => is_open = false,
                }
                crew.runs[task].fetch_add(1, Ordering::Relaxed);
            }
            seat.close(stream);
            seat.dismiss();
        });
        let helpers = std::mem::take(&mut *crew.helpers.lock().unwrap());
        helpers.into_iter().for_each(|helper| helper.join().unwrap());
        let runs = crew.runs.each_ref().map(|count| count.load(Ordering::Relaxed));
        assert!(runs[..wanted].iter().all(|&count| count == 1), "{runs:?}");
    });
}

/// Stands for a task that ends only when its thread is stopped.
fn endless(seat: &Seat<'_>, bell: &Bell) -> Option<usize> {
    let mut has_rung = bell.has_rung.0.lock().unwrap();
    while !*has_rung {
        has_rung = bell.has_rung.1.wait(has_rung).unwrap();
    }
    drop(has_rung);
    assert!(seat.check().is_err());
    None
}

#[test]
fn each_task_runs_once_and_its_result_comes_in_order() {
    check(2, 3, 0, |task, _, _| Some(task));
}

#[test]
fn the_owner_runs_a_task_that_has_failed_elsewhere() {
    check(2, 3, 0, |task, _, _| (task != 1).then_some(task));
}

#[test]
fn an_endless_task_that_the_owner_never_reaches_is_stopped() {
    check(2, 1, 0, |task, seat, bell| if task == 0 { Some(0) } else { endless(seat, bell) });
}

#[test]
fn the_owner_does_not_wait_for_a_wrong_guess() {
    check(2, 2, 7, |_, seat, bell| endless(seat, bell));
}

#[test]
fn no_scout_starts_while_the_owner_has_the_only_core() {
    check(1, 3, 0, |_, _, _| panic!("a task ran beside the owner"));
}

#[test]
fn grants_stay_within_the_limit_and_leave_half_to_the_main_thread() {
    loom::model(|| {
        let budget = Budget::new(100);
        let [mut one, mut other] = [(); 2].map(|()| budget.for_sharing());
        let helper = thread::spawn(move || (one.grow(40), one));
        let mine = other.grow(40);
        let (theirs, grant) = helper.join().unwrap();
        assert_eq!(mine + theirs, 50);
        let helper = thread::spawn(move || drop(grant));
        let mut main = budget.for_main_thread();
        let first = main.grow(100);
        helper.join().unwrap();
        assert!(first >= 50 && first + main.grow(100) + mine == 100);
    });
}
