//! How a caller steers a run: its budget, its progress and its end.

use crate::method::{self, GridOptions, Method, Reformulation, Step};
use crate::proof::ProofOptions;
use crate::{Decimal, Error, Packed, Solution, decimal, limits, refuse};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The time limit of a search that was given no budget.
pub const SAFETY_NET: Duration = Duration::from_secs(10);

/// The relative distance between value and bound that counts as optimal unless another is given.
pub fn default_tolerance() -> Decimal {
    decimal::scaled(1, -9)
}

/// The budget of a run.
///
/// With no `time`, `iterations` or `quick`, a search ends when it meets the bound or has found the
/// same best often enough to trust, and after 10 s at the latest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Wall-clock time for the whole run.
    pub time: Option<Duration>,
    /// A work budget in local descents. The same job, seed and budget give the same packing on any
    /// number of threads.
    pub iterations: Option<u64>,
    /// A small work budget, for an answer in milliseconds.
    pub quick: bool,
    /// Worker threads. Left out: one for each core.
    pub threads: Option<usize>,
    /// The seed of every random choice.
    pub seed: u64,
    /// Stop once the value is this good. It never steers the search.
    pub target: Option<Decimal>,
    /// The relative distance between value and bound that counts as optimal. Left out: 1e-9.
    pub tolerance: Option<Decimal>,
    /// An earlier solution to improve or add to. Its job may differ from the one to solve.
    pub start: Option<Solution>,
    /// How the job is solved.
    pub method: Method,
    /// The settings of the methods that change coordinates.
    pub reformulation: Reformulation,
    /// The settings of the methods for a grid.
    pub grid: GridOptions,
    /// The settings of a proof.
    pub proof: ProofOptions,
}

/// Refuses options that make no sense.
pub fn validate(options: &Options) -> Result<(), Error> {
    if options.threads.is_some_and(|threads| !(1..=limits::THREADS).contains(&threads)) {
        refuse!("threads: must be from 1 to {}", limits::THREADS);
    }
    if options.tolerance.is_some_and(|tolerance| tolerance < Decimal::ZERO || tolerance >= Decimal::ONE) {
        refuse!("tolerance: must be at least 0 and under 1");
    }
    if options.target.is_some_and(|target| target < Decimal::ZERO) {
        refuse!("target: must not be negative");
    }
    if options.quick && options.iterations.is_some() {
        refuse!("quick and iterations are both work budgets; give one");
    }
    method::validate_grid(options.method, &options.grid)?;
    method::validate(options.method, &options.reformulation)
}

/// Where a run stands.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the start.
    pub seconds: f64,
    /// The local descents so far.
    pub iterations: u64,
    /// The best value so far, before rounding and checking.
    pub value: Option<f64>,
    /// The best proved bound.
    pub bound: Option<f64>,
    /// The share of a proof that is done, where it can be told.
    pub done: Option<f64>,
    /// An estimate of the seconds that the proof still needs.
    pub remaining: Option<f64>,
}

/// Watches a run from the calling thread. A closure `|progress: &Progress| true` is one.
pub trait Observer {
    /// Called about 20 times a second. Return `false` to end the run with its best packing so far.
    fn keep_going(&mut self, progress: &Progress) -> bool;

    /// Called for each local solve, where [`Reformulation::trace`] asks for it.
    fn step(&mut self, _step: Step) {}

    /// Whether to call [`Observer::packing`]. That costs the search up to a tenth of one thread.
    fn wants_packings(&self) -> bool {
        false
    }

    /// Called with a checked packing and its value, at most ten times a second, when there is a better one.
    fn packing(&mut self, _containers: &[Packed], _value: Decimal) {}
}

impl<F: FnMut(&Progress) -> bool> Observer for F {
    fn keep_going(&mut self, progress: &Progress) -> bool {
        self(progress)
    }
}

/// Tells long loops, on any thread, to return what they have.
#[derive(Debug, Default)]
pub struct Halt {
    raised: AtomicBool,
    deadline: Option<Instant>,
}

impl Halt {
    /// One that is due at `deadline`, or when it is raised.
    pub fn at(deadline: Option<Instant>) -> Self {
        Self { raised: AtomicBool::new(false), deadline }
    }

    /// Makes it due now.
    pub fn raise(&self) {
        self.raised.store(true, Ordering::Relaxed);
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether work should end.
    pub fn is_due(&self) -> bool {
        self.raised.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
