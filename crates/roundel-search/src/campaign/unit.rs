//! One unit of a campaign's work: it starts or takes up a chain, and runs it for a stretch.

use crate::chain::{Chain, Leg, Temper};
use crate::descent::STEPS;
use crate::fill::add_sand;
use crate::harden::{Packing, Worker};
use crate::heat::{self, STEPS_A_DESCENT};
use crate::moves::{Shares, Tally};
use crate::{Layout, Problem, Random, Work, Workspace, start};
use roundel_job::control::Halt;
use std::sync::Arc;

/// One in so many parts of a unit's work goes into choosing its start, unless few descents are left.
const SCREENING: u64 = 3;
/// The share of fresh chains that start from two grains, among many equal circles in a rectangle.
const GRAINED: f64 = 0.25;

pub(super) enum Task {
    Explore,
    /// Explore from this layout, which may have overlaps and lack its smallest items.
    Resume(Arc<Layout>),
    /// Anneal this packing again, and explore from there for its line.
    Revive(Arc<Layout>, u64),
    Continue(Box<Chain>, u32),
    Refine(Arc<Layout>, Option<Box<Chain>>, f64, u64),
}

/// A piece of work that any thread can do.
pub struct Unit {
    pub(super) problem: Arc<Problem>,
    pub(super) number: u64,
    pub(super) random: Random,
    pub(super) task: Task,
    pub(super) shares: Shares,
    pub(super) work: u64,
    pub(super) descents: u64,
    pub(super) best: f64,
    pub(super) floor: f64,
    pub(super) polishing: bool,
}

/// What a unit brings back.
pub struct Outcome {
    pub(super) chain: Box<Chain>,
    /// Its age in units.
    pub(super) age: u32,
    pub(super) line: u64,
    pub(super) refined: bool,
    pub(super) found: Option<Packing>,
    /// The packing found, with the sand, if that beats the best.
    pub(super) complete: Option<Packing>,
    pub(super) tally: Tally,
    pub(crate) work: u64,
    pub(crate) descents: u64,
}

impl Work for Unit {
    type Outcome = Outcome;

    fn run(self, workspace: &mut Workspace, halt: &Halt) -> Outcome {
        let problem = &*self.problem;
        workspace.descent.work = 0;
        let mut worker =
            Worker::new(problem, &mut workspace.descent, self.random, halt, self.work.min(STEPS));
        worker.polishing = self.polishing;
        let mut leg = Leg {
            shares: self.shares,
            work: self.work,
            descents: self.descents,
            to_beat: self.best + 1e-12,
            floor: self.floor,
            tally: Tally::default(),
            found: None,
        };
        let steps = |share: f64| {
            ((share * self.work as f64) as u64).min((self.descents / 2).saturating_mul(STEPS_A_DESCENT))
        };
        let refined = matches!(self.task, Task::Refine(..));
        let (mut chain, age, line) = match self.task {
            Task::Continue(chain, age) => (chain, age + 1, self.number),
            Task::Explore => {
                let count = kept(problem, &mut worker.random);
                let grained = self.number > 3
                    && start::takes_grains(problem)
                    && worker.random.chance(GRAINED * heat::aptness(problem));
                let begin = if grained { start::grained } else { start::fresh };
                let layout = screened(&mut worker, begin, count, (self.work / SCREENING).min(self.descents));
                let temper = Temper::exploring(problem, &mut worker.random);
                worker.charge(50);
                let chain =
                    if self.number > 1 && !grained && worker.random.chance(0.75 * heat::aptness(problem)) {
                        let steps = steps(worker.random.log_between(0.3, 1.0));
                        // Some lattices are best as they are, and would melt.
                        let plain = Chain::new(&mut worker, layout.clone(), temper);
                        Chain::annealed(&mut worker, layout, temper, steps).or_better(plain)
                    } else {
                        Chain::new(&mut worker, layout, temper)
                    };
                (Box::new(chain), 1, self.number)
            }
            Task::Revive(packing, line) => {
                let (mut layout, count) = (Layout::clone(&packing), kept(problem, &mut worker.random));
                layout.balls.retain(|ball| (ball.id as usize) < count);
                let temper = Temper::exploring(problem, &mut worker.random);
                let steps = steps(worker.random.log_between(1.0, 3.0));
                (Box::new(Chain::annealed(&mut worker, layout, temper, steps)), 1, line)
            }
            Task::Resume(hint) => {
                let mut layout = Layout::clone(&hint);
                worker.insert_rest(&mut layout);
                // The first keeps the structure that it was given.
                let temper = if self.number == 0 { Temper::refining } else { Temper::exploring }(
                    problem,
                    &mut worker.random,
                );
                (Box::new(Chain::new(&mut worker, layout, temper)), 1, self.number)
            }
            Task::Refine(layout, walk, score, line) => {
                (leg.to_beat, leg.floor) = (score + 1e-12, score + 1e-12);
                let (temper, age) =
                    (Temper::refining(problem, &mut worker.random), 1 + u32::from(walk.is_some()));
                (
                    walk.unwrap_or_else(|| Box::new(Chain::new(&mut worker, Layout::clone(&layout), temper))),
                    age,
                    line,
                )
            }
        };
        // Annealing leaves some work for hops.
        leg.work = leg.work.max(worker.work() + self.work / 3);
        let before = if age > 1 { chain.descents } else { 0 };
        leg.descents -= (chain.descents - before).min(leg.descents);
        chain.run(&mut worker, &mut leg);

        let complete = leg.found.clone().filter(|found| found.score > self.best).and_then(|mut found| {
            found.score = add_sand(problem, &mut found.layout, self.best, &mut worker.random, halt)?;
            Some(found)
        });
        let (work, descents) = (worker.work(), (chain.descents - before).max(1));
        Outcome { chain, age, line, refined, found: leg.found, complete, tally: leg.tally, work, descents }
    }
}

/// A fresh start. Among many equal balls it is mostly the best of some, each given up as soon as it falls behind.
fn screened(
    worker: &mut Worker<'_>,
    begin: fn(&Problem, usize, &mut Random) -> Layout,
    count: usize,
    work: u64,
) -> Layout {
    const SOFTNESS: f64 = 0.01;
    let mut best = begin(worker.problem, count, &mut worker.random);
    if worker.problem.is_uniform() && worker.random.chance(0.7 * heat::aptness(worker.problem)) {
        let mut merit = worker.descend(&mut best, SOFTNESS).merit;
        while worker.work() < work && !worker.halt.is_due() {
            let mut layout = begin(worker.problem, count, &mut worker.random);
            worker.charge(50);
            let minimum = worker.attempt(&mut layout, SOFTNESS, merit, 4.0);
            if minimum.merit > merit {
                (best, merit) = (layout, minimum.merit);
            }
        }
    }
    best
}

/// How many items a fresh chain takes. The smallest may wait until hardening: they mostly end up
/// loose in holes, and would only get in the way of the moves.
fn kept(problem: &Problem, random: &mut Random) -> usize {
    let (sizes, dim) = (&problem.sizes[..problem.core], problem.region.dim as i32);
    let total: f64 = sizes.iter().map(|size| size.powi(dim)).sum();
    let mut spare = if problem.pins.is_empty() { total * random.between(0.0, 0.03) } else { 0.0 };
    let left_out = sizes.iter().rev().take_while(|&&size| {
        spare -= size.powi(dim);
        spare > 0.0 && size < 0.25 * sizes[0]
    });
    (sizes.len() - left_out.count()).max(sizes.len().min(2))
}
