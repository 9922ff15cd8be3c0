//! The board, on which the threads of a run divide its tasks.
//!
//! A *stream* is the tasks of one open call, numbered in the program's order. Its *owner* is the
//! thread that makes the call. Other threads *scout* it: they claim *batches* of its tasks, and
//! deliver their results. One lock guards everything, and is taken once or twice for each batch.
//!
//! Invariants:
//!
//! 1. Each task is claimed at most once. A stream's batches cover, in order and with no gap, the
//!    tasks from the owner's next turn up to `unclaimed`.
//! 2. An owner waits without a time limit only for one task, and only if it has the same key as the
//!    task that the owner has reached. So it never waits for what it would not have run itself.
//! 3. A thread waits for results only in its innermost stream, and a scout waits to claim only when
//!    it has delivered all that it had. So no waits form a cycle.
//! 4. When a stream closes, each of its scouts is woken, and its alarm is rung. An alarm is rung only
//!    between `set_alarm` and `leave`.
//! 5. A batch goes to a scout only while fewer than `cores` other threads are busy. An owner that
//!    only combines results is not counted.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use super::sync::{Condvar, Mutex, MutexGuard};

/// How many batches the scouts may be ahead of the owner.
const WINDOW: usize = 256;
/// How long an owner waits for a batch of several tasks, before it runs them itself.
const PATIENCE: Duration = Duration::from_millis(20);
/// A thread that waits keeps its stack, so another takes over its core.
const THREADS_PER_CORE: usize = 2;

/// Makes a thread ask the board, at its next safepoint, whether it is still wanted.
pub(crate) trait Alarm {
    fn ring(&self);
}

pub(crate) struct Board<Job, Results, A> {
    state: Mutex<State<Job, Results, A>>,
    /// One for each thread that there may be.
    wakers: Vec<Condvar>,
    cores: usize,
}

struct State<Job, Results, A> {
    /// The oldest first.
    streams: Vec<Stream<Job, Results>>,
    streams_opened: usize,
    /// The main thread first.
    threads: Vec<Thread<A>>,
    /// How many threads there may be. It is 1 until the run has proved long.
    max_threads: usize,
    is_over: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct StreamId(usize);

struct Stream<Job, Results> {
    id: StreamId,
    job: Job,
    unclaimed: usize,
    batches: VecDeque<Batch<Results>>,
    /// It is cleared when a scout leaves, since a new one would fare no better.
    takes_scouts: bool,
}

struct Batch<Results> {
    tasks: Range<usize>,
    /// What identifies the task, if there is only one.
    key: Option<Vec<u64>>,
    results: Option<Results>,
}

struct Thread<A> {
    is_busy: bool,
    waits_for: Option<Wish>,
    scouts: Option<StreamId>,
    alarm: Option<A>,
}

#[derive(Clone, Copy, PartialEq)]
enum Wish {
    Results(StreamId),
    Claim,
    Job,
}

/// What an owner does with its next tasks. Each number is that of the task after them.
#[derive(Debug, PartialEq)]
pub(crate) enum Turn<Results> {
    Run(usize),
    /// The results may stop short, where a scout has failed.
    Take(usize, Results),
    /// The scouts have left or gone astray, so the stream should be closed.
    GiveUp,
}

/// What a scout does with its next tasks. Each number is that of the task after them.
#[derive(Debug, PartialEq)]
pub(crate) enum Claim {
    Run(usize),
    Skip(usize),
}

/// The stream that this thread scouts has been closed.
#[derive(Debug)]
pub(crate) struct Cancelled;

/// One thread's way to the board.
pub(crate) struct Seat<'a, Job, Results, A> {
    pub(crate) board: &'a Board<Job, Results, A>,
    pub(crate) number: usize,
    /// Starts the thread with this number, and returns whether it could.
    pub(crate) hire: &'a dyn Fn(usize) -> bool,
}

type Guard<'a, Job, Results, A> = MutexGuard<'a, State<Job, Results, A>>;

impl<Job, Results, A> Board<Job, Results, A> {
    pub(crate) fn new(cores: usize) -> Self {
        let state = State {
            streams: Vec::new(),
            streams_opened: 0,
            threads: vec![Thread { is_busy: true, waits_for: None, scouts: None, alarm: None }],
            max_threads: 1,
            is_over: false,
        };
        let wakers = (0..=THREADS_PER_CORE * cores).map(|_| Condvar::new()).collect();
        Self { state: Mutex::new(state), wakers, cores }
    }
}

impl<Job, Results, A> State<Job, Results, A> {
    fn stream(&mut self, id: StreamId) -> Option<&mut Stream<Job, Results>> {
        self.streams.iter_mut().find(|stream| stream.id == id)
    }

    fn scouted_by(&mut self, thread: usize) -> Option<&mut Stream<Job, Results>> {
        self.stream(self.threads[thread].scouts?)
    }

    fn is_cancelled(&mut self, thread: usize) -> bool {
        self.threads[thread].scouts.is_some() && self.scouted_by(thread).is_none()
    }

    fn is_deserted(&mut self, id: StreamId) -> bool {
        self.threads.iter().all(|thread| thread.scouts != Some(id))
            && self.stream(id).is_some_and(|it| !it.takes_scouts && it.batches.is_empty())
    }

    fn busy_threads(&self) -> usize {
        self.threads.iter().filter(|thread| thread.is_busy).count()
    }

    /// Returns the oldest stream that has work for one more scout. Its tasks are the largest.
    fn wanting_scout(&self) -> Option<StreamId> {
        let mut streams = self.streams.iter();
        streams.find(|it| it.takes_scouts && it.batches.len() < WINDOW).map(|it| it.id)
    }

    /// Returns whether a thread's wait is over. If it is to work, it counts as busy from now on.
    fn grant(&mut self, thread: usize, wish: Wish, has_core: bool) -> bool {
        match wish {
            _ if self.is_over || self.is_cancelled(thread) => return true,
            Wish::Results(id) => {
                let first = self.stream(id).and_then(|stream| stream.batches.front());
                return first.is_some_and(|batch| batch.results.is_some()) || self.is_deserted(id);
            }
            Wish::Claim => {
                let has_room = self.scouted_by(thread).is_some_and(|it| it.batches.len() < WINDOW);
                self.threads[thread].is_busy = has_core && has_room;
            }
            Wish::Job => {
                self.threads[thread].scouts = self.wanting_scout().filter(|_| has_core);
                self.threads[thread].is_busy = self.threads[thread].scouts.is_some();
            }
        }
        self.threads[thread].is_busy
    }
}

impl<'a, Job: Clone, Results, A: Alarm> Seat<'a, Job, Results, A> {
    fn lock(&self) -> Guard<'a, Job, Results, A> {
        self.board.state.lock().expect("no thread panics while it holds the board")
    }

    /// Wakes each thread whose wish can be met, and starts new ones while work and cores are left.
    /// Every change to the state ends with this.
    fn dispatch(&self, state: &mut State<Job, Results, A>) {
        let mut busy = state.busy_threads();
        // A scout that has reached its tasks comes before one that has yet to start.
        for wants_job in [false, true] {
            for thread in 0..state.threads.len() {
                if let Some(wish) = state.threads[thread].waits_for
                    && (wish == Wish::Job) == wants_job
                    && state.grant(thread, wish, busy < self.board.cores)
                {
                    busy += usize::from(state.threads[thread].is_busy);
                    state.threads[thread].waits_for = None;
                    self.board.wakers[thread].notify_one();
                }
            }
        }
        while busy < self.board.cores
            && state.threads.len() < state.max_threads
            && let scouts @ Some(_) = state.wanting_scout()
        {
            if (self.hire)(state.threads.len()) {
                state.threads.push(Thread { is_busy: true, waits_for: None, scouts, alarm: None });
                busy += 1;
            } else {
                state.max_threads = state.threads.len();
            }
        }
    }

    /// Gives up the core until the wish is met, or else until the time is up.
    fn wait(
        &self,
        mut state: Guard<'a, Job, Results, A>,
        wish: Wish,
        time: Option<Duration>,
    ) -> Guard<'a, Job, Results, A> {
        state.threads[self.number].is_busy = false;
        state.threads[self.number].waits_for = Some(wish);
        self.dispatch(&mut state);
        let waker = &self.board.wakers[self.number];
        while state.threads[self.number].waits_for.is_some() {
            let Some(time) = time else {
                state = waker.wait(state).expect("no thread panics while it holds the board");
                continue;
            };
            (state, _) =
                waker.wait_timeout(state, time).expect("no thread panics while it holds the board");
            state.threads[self.number].waits_for = None;
        }
        state
    }

    /// Lets other threads start.
    pub(crate) fn start(&self) {
        let mut state = self.lock();
        state.max_threads = self.board.wakers.len();
        self.dispatch(&mut state);
    }

    /// Closes all streams, lets all other threads end, and returns how many there were.
    pub(crate) fn dismiss(&self) -> usize {
        let mut state = self.lock();
        state.is_over = true;
        state.max_threads = 0;
        state.streams.clear();
        state.threads.iter().flat_map(|thread| &thread.alarm).for_each(Alarm::ring);
        self.dispatch(&mut state);
        state.threads.len() - 1
    }

    /// Opens a stream, with this thread as its owner.
    pub(crate) fn open(&self, job: Job) -> StreamId {
        let mut state = self.lock();
        state.streams_opened += 1;
        let id = StreamId(state.streams_opened);
        let batches = VecDeque::new();
        state.streams.push(Stream { id, job, unclaimed: 0, batches, takes_scouts: true });
        state.threads[self.number].is_busy = true;
        self.dispatch(&mut state);
        id
    }

    pub(crate) fn close(&self, id: StreamId) {
        let mut state = self.lock();
        state.streams.retain(|stream| stream.id != id);
        let scouts = state.threads.iter().filter(|thread| thread.scouts == Some(id));
        scouts.flat_map(|thread| &thread.alarm).for_each(Alarm::ring);
        state.threads[self.number].is_busy = true;
        self.dispatch(&mut state);
    }

    /// Gives the scouts some time to deliver the owner's next task.
    pub(crate) fn linger(&self, id: StreamId, time: Duration) {
        drop(self.wait(self.lock(), Wish::Results(id), Some(time)));
    }

    /// Returns what the owner does next, which is to run `size` tasks if no scout has them. `key`
    /// identifies the task that it has reached.
    pub(crate) fn turn(
        &self,
        id: StreamId,
        size: usize,
        key: &[u64],
    ) -> Result<Turn<Results>, Cancelled> {
        let mut state = self.lock();
        let first = state.stream(id).and_then(|stream| stream.batches.front());
        if let Some(batch) = first.filter(|batch| batch.results.is_none()) {
            if batch.key.as_ref().is_some_and(|claimed| claimed != key) {
                return Ok(Turn::GiveUp);
            }
            let time = batch.key.is_none().then_some(PATIENCE);
            state = self.wait(state, Wish::Results(id), time);
        }
        if state.is_cancelled(self.number) {
            return Err(Cancelled);
        } else if state.is_deserted(id) {
            return Ok(Turn::GiveUp);
        }
        let stream = state.stream(id).expect("only its owner closes a stream");
        let turn = match stream.batches.pop_front() {
            Some(Batch { tasks, results: Some(results), .. }) => Turn::Take(tasks.end, results),
            Some(overdue) => Turn::Run(overdue.tasks.end),
            None => {
                stream.unclaimed += size;
                Turn::Run(stream.unclaimed)
            }
        };
        state.threads[self.number].is_busy |= matches!(turn, Turn::Run(_));
        self.dispatch(&mut state);
        Ok(turn)
    }

    /// Waits for a stream to scout, and returns its job. Returns `None` when the run is over.
    pub(crate) fn next_job(&self) -> Option<Job> {
        let mut state = self.lock();
        while !state.is_over {
            if let Some(stream) = state.scouted_by(self.number) {
                return Some(stream.job.clone());
            }
            state.threads[self.number].scouts = None;
            state = self.wait(state, Wish::Job, None);
        }
        None
    }

    pub(crate) fn set_alarm(&self, alarm: A) -> Result<(), Cancelled> {
        self.lock().threads[self.number].alarm = Some(alarm);
        self.check()
    }

    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.lock().is_cancelled(self.number) { Err(Cancelled) } else { Ok(()) }
    }

    /// Claims `size` tasks for a scout that has reached this task, unless it is taken.
    pub(crate) fn claim(&self, task: usize, size: usize, key: &[u64]) -> Result<Claim, Cancelled> {
        let mut state = self.wait(self.lock(), Wish::Claim, None);
        let stream = state.scouted_by(self.number).ok_or(Cancelled)?;
        if task < stream.unclaimed {
            return Ok(Claim::Skip(stream.unclaimed));
        }
        stream.unclaimed = task + size;
        let key = (size == 1).then(|| key.to_vec());
        stream.batches.push_back(Batch { tasks: task..task + size, key, results: None });
        Ok(Claim::Run(task + size))
    }

    /// Delivers the batch that ends before this task. If the owner has lost patience, it is dropped.
    pub(crate) fn deliver(&self, end: usize, results: Results) {
        let mut state = self.lock();
        let Some(stream) = state.scouted_by(self.number) else { return };
        if let Some(batch) = stream.batches.iter_mut().find(|batch| batch.tasks.end == end) {
            batch.results = Some(results);
        }
        self.dispatch(&mut state);
    }

    /// Stops scouting. The thread must have delivered each of its batches.
    pub(crate) fn leave(&self) {
        let mut state = self.lock();
        state.scouted_by(self.number).into_iter().for_each(|stream| stream.takes_scouts = false);
        state.threads[self.number].scouts = None;
        state.threads[self.number].alarm = None;
        self.dispatch(&mut state);
    }
}
