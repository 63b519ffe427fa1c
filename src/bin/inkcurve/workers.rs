//! Runs tasks in parallel, one a thread, and hands their results on in order.

use std::collections::BTreeMap;
use std::sync::{Barrier, Condvar, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

/// Starts the threads: `jobs` of them, or one a core. The calling thread is one, so a lone page needs no hand-over.
pub fn start(jobs: Option<usize>) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.unwrap_or(0)).use_current_thread();
    pool.build_global().context("cannot start the threads; try fewer --jobs")
}

/// Locks a mutex even after a panic elsewhere, which has been reported already.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `work` on every task in parallel, and `consume` on the results in the tasks' order, until that fails.
/// At most `lead` tasks a thread have been started and not yet consumed.
///
/// A parallel iterator would not do. A thread that waits inside the library's own parallel loops would steal
/// further tasks, and hold any number of pages. Here each thread has one task, and can steal only parts of others'.
pub fn in_order<Task: Send, Done: Send>(
    mut tasks: impl Iterator<Item = Task> + Send,
    lead: usize,
    work: impl Fn(Task) -> Done + Sync,
    consume: impl FnMut(Done) -> Result<()> + Send,
) -> Result<()> {
    let threads = rayon::current_num_threads();
    if threads == 1 || tasks.size_hint().1 == Some(1) {
        return tasks.by_ref().map(work).try_for_each(consume);
    }
    let tasks = Mutex::new(tasks.fuse().enumerate());
    let queue = Queue::new(lead * threads);
    let consume = Mutex::new(consume);
    // No thread may steal before it has its own loop: it could take that up on top of the stolen work.
    let all_here = Barrier::new(threads);
    let results = rayon::broadcast(|_| {
        all_here.wait();
        let _close = CloseOnExit(&queue);
        while queue.reserve() {
            let Some((index, task)) = lock(&tasks).next() else { break };
            queue.deliver(index, work(task), |done| lock(&consume)(done))?;
        }
        Ok(())
    });
    results.into_iter().collect()
}

/// Results that wait for their turn.
struct Queue<Done> {
    state: Mutex<State<Done>>,
    room: Condvar,
}

struct State<Done> {
    waiting: BTreeMap<usize, Done>,
    /// The index of the result that is consumed next, or is being consumed.
    next: usize,
    /// How many more tasks may start.
    free: usize,
    /// No more tasks start.
    closed: bool,
}

impl<Done> Queue<Done> {
    fn new(free: usize) -> Self {
        Self {
            state: Mutex::new(State { waiting: BTreeMap::new(), next: 0, free, closed: false }),
            room: Condvar::new(),
        }
    }

    /// Waits until another task may start. False if none will.
    fn reserve(&self) -> bool {
        let state = self.room.wait_while(lock(&self.state), |state| state.free == 0 && !state.closed);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        state.free = state.free.saturating_sub(1);
        !state.closed
    }

    /// Adds a result, and consumes all whose turn has come. After a failure no turn comes again.
    fn deliver(&self, index: usize, done: Done, consume: impl Fn(Done) -> Result<()>) -> Result<()> {
        let mut state = lock(&self.state);
        state.waiting.insert(index, done);
        loop {
            let next = state.next;
            let Some(done) = state.waiting.remove(&next) else { return Ok(()) };
            drop(state);
            consume(done)?;
            state = lock(&self.state);
            state.next += 1;
            state.free += 1;
            self.room.notify_one();
        }
    }

    fn close(&self) {
        lock(&self.state).closed = true;
        self.room.notify_all();
    }
}

/// However a thread leaves its loop (no task left, an error, a panic), the others must not wait for it.
struct CloseOnExit<'a, Done>(&'a Queue<Done>);

impl<Done> Drop for CloseOnExit<'_, Done> {
    fn drop(&mut self) {
        self.0.close();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use rayon::prelude::*;

    use super::*;

    const THREADS: usize = 4;

    fn on_threads<T: Send>(run: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(THREADS).build().unwrap().install(run)
    }

    #[test]
    fn results_keep_their_order_and_nested_loops_pile_up_no_tasks() {
        let (running, unconsumed) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |task: u32| {
            assert!(running.fetch_add(1, SeqCst) < THREADS);
            assert!(unconsumed.fetch_add(1, SeqCst) < 2 * THREADS);
            (0..task * 7919 % 5000).into_par_iter().with_max_len(16).for_each(|n| _ = std::hint::black_box(n));
            running.fetch_sub(1, SeqCst);
            task
        };
        let mut seen = Vec::new();
        let consume = |task| {
            unconsumed.fetch_sub(1, SeqCst);
            seen.push(task);
            Ok(())
        };
        on_threads(|| in_order(0..500, 2, work, consume)).unwrap();
        assert_eq!(seen, Vec::from_iter(0..500));
    }

    #[test]
    fn an_error_ends_even_endless_work() {
        let consume = |task| if task < 100 { Ok(()) } else { Err(anyhow::anyhow!("at {task}")) };
        assert_eq!(on_threads(|| in_order(0.., 2, |task: u64| task, consume)).unwrap_err().to_string(), "at 100");
    }

    #[test]
    #[should_panic = "task 7"]
    fn a_panic_leaves_no_thread_waiting() {
        _ = on_threads(|| in_order(0.., 1, |task: u64| assert!(task != 7, "task 7"), Ok));
    }
}
