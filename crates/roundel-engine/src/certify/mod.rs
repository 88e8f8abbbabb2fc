//! `prove --method geometric`: which claims to try, and what to make of their outcomes.

mod attempt;
mod checkpoint;
pub mod crew;
pub mod ledger;
mod stride;

use crate::referee::Referee;
use crate::supervise::{self, Line, News};
use crate::{Answer, resume};
use bigdecimal::RoundingMode;
use ledger::Resumed;
use roundel_job::control::Options;
use roundel_job::decimal::rounded_float;
use roundel_job::spec::{self, Spec};
use roundel_job::{Decimal, Error, Goal, Job, make};
use roundel_prove::Bound;
use roundel_prove::geometric::{Claim, Plan, Stop};
use roundel_search::Problem;
use std::path::PathBuf;
use stride::Stride;

const BY: &str = "the geometric prover";
/// The share of the tolerance that a claim uses. The rest is for rounding.
const USED: f64 = 0.99;
/// A claim that is nearer to a packing than this share is lost in the checker's play.
const FINEST: f64 = 5e-10;
/// About the nodes of a second on one thread.
const RATE: f64 = 200_000.0;
/// A proof of so many points is preceded by weaker ones. Each may take this share of its nodes, or the few here.
const LONG: u32 = 21;
const WEAKER: f64 = 0.02;
const FEW: u64 = 10_000;
/// The nodes that `pack` spends on proving that one more does not fit.
const BRIEF: u64 = 60_000;

/// How a claim ended, if it gave no better packing.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Proved,
    /// It lies too near to a packing.
    Undecided,
    /// A part is too large.
    Large,
    /// The time or the work ran out.
    Spent,
}

struct Prover<'a> {
    job: &'a Job,
    spec: &'a Spec,
    options: &'a Options,
    line: &'a Line<'a>,
    crew: Option<&'a dyn crew::Crew>,
    threads: usize,
    tolerance: f64,
    /// The most nodes of one claim.
    budget: Option<u64>,
    value: Option<Decimal>,
    /// The best bound from elsewhere, and that of the last claim that was proved.
    cheap: Option<Decimal>,
    proved: Option<Option<Decimal>>,
    /// That of the last claim.
    ending: Ending,
    stride: Stride,
    /// Where claims are logged once the checkpoint's own is finished.
    spare: Option<PathBuf>,
}

/// The strongest claim that may be true, given the best value. `None` inside claims that there is no packing.
fn aim(spec: &Spec, value: Option<Decimal>, tolerance: f64) -> Option<Option<Decimal>> {
    match value {
        None => spec::is_fixed(spec.goal).then_some(None),
        Some(_) if spec.goal == Goal::Fit => None,
        Some(value) if spec.goal == Goal::MostItems => Some(Some(value)),
        Some(value) => Some(Some(beyond(spec, value, (USED * tolerance).max(FINEST)))),
    }
}

/// A bound that is better than a value by a share of it.
fn beyond(spec: &Spec, value: Decimal, share: f64) -> Decimal {
    let (factor, mode) = if spec.minimises() {
        (1.0 - share, RoundingMode::Ceiling)
    } else {
        (1.0 + share, RoundingMode::Floor)
    };
    rounded_float(value.to_f64() * factor, 13, mode)
}

/// The packing that some points of a claim's region stand for.
fn adopted(
    spec: &Spec,
    claim: &Claim,
    points: &[[f64; 2]],
    halt: &roundel_job::control::Halt,
) -> Option<Answer> {
    // Each kind gets what it is owed, and then what it has.
    let owed = spec.kinds.iter().enumerate().flat_map(|(index, kind)| (0..kind.min).map(move |_| index));
    let mut kinds: Vec<usize> = owed
        .chain(
            spec.kinds
                .iter()
                .enumerate()
                .flat_map(|(index, kind)| (kind.min..kind.count).map(move |_| index)),
        )
        .take(points.len())
        .collect();
    kinds.sort_unstable();
    let centres = kinds.into_iter().zip(points.iter().map(|&point| claim.place(point)));
    if spec::is_fixed(spec.goal) {
        let containers = vec![make::packed(
            spec.body.written.clone(),
            centres.map(|(kind, centre)| make::placed(kind, &centre, claim.radius)).collect(),
        )];
        return Answer::of_fixed(spec, containers);
    }
    let circles: Vec<_> = centres
        .map(|(kind, centre)| (kind, centre.map(Decimal::to_f64).to_vec(), claim.radius.to_f64()))
        .collect();
    resume::polished(spec, &Problem::new(spec), &circles, halt)
}

impl Prover<'_> {
    fn is_better(&self, value: Decimal, than: Decimal) -> bool {
        if self.spec.minimises() { value < than } else { value > than }
    }

    /// The nodes that there is time or budget for.
    fn affordable(&self) -> f64 {
        let timed = self
            .line
            .halt
            .remaining()
            .map_or(f64::MAX, |time| time.as_secs_f64() * RATE * self.threads as f64);
        timed.min(self.budget.map_or(f64::MAX, |budget| budget as f64))
    }

    fn plan(&self, claim: &Claim, affordable: f64) -> Option<Plan> {
        let plan = Plan::new(claim, affordable, self.line.halt)?;
        self.line.tell(News::Work(plan.nodes.min(affordable as u64 / 2), false));
        Some(plan)
    }

    /// Finishes a claim, and passes on what came of it. Returns whether a better packing did.
    fn settle(
        &mut self,
        begun: Result<Resumed, Stop>,
        claim: &Claim,
        budget: Option<u64>,
    ) -> Result<bool, Error> {
        let outcome = begun.map_or_else(
            |stop| Ok(Err(stop)),
            |begun| attempt::finish(begun, budget, self.crew, self.line),
        )?;
        self.ending = match outcome {
            Ok(()) => Ending::Proved,
            Err(Stop::Stuck | Stop::Found(_)) => Ending::Undecided,
            Err(Stop::Large) => Ending::Large,
            Err(Stop::Spent) => Ending::Spent,
        };
        let answer = match outcome {
            Ok(()) => {
                self.proved = Some(claim.header.bound);
                let reason = || format!("the {} items that must go in do not fit, by {BY}", claim.points);
                self.line.tell(claim.header.bound.map_or_else(
                    || News::Infeasible(reason()),
                    |value| News::Bound(Bound { value, by: BY }),
                ));
                None
            }
            Err(Stop::Found(points)) => adopted(self.spec, claim, &points, self.line.halt),
            Err(_) => None,
        };
        let answer =
            answer.filter(|answer| self.value.is_none_or(|value| self.is_better(answer.value, value)));
        if let Some(answer) = &answer {
            let before = self.value.replace(answer.value);
            self.gained(before);
        }
        Ok(answer.is_some_and(|answer| self.line.offer(Some(answer))))
    }

    /// Works through claims that halve the gap to the bound, each within a budget. Returns whether a better packing came up.
    fn weaker(&mut self, budget: Option<u64>) -> Result<bool, Error> {
        while let (Some(value), Some(bound)) = (self.value, self.proved.flatten().or(self.cheap)) {
            let (gap, each) = ((bound.to_f64() / value.to_f64() - 1.0).abs(), self.spec.kinds[0].value);
            let next = match self.spec.goal {
                Goal::MostItems => roundel_job::decimal::difference(bound, each),
                _ => beyond(self.spec, value, (0.6 * gap).min(0.3)),
            };
            let claim = Claim::new(self.job, self.spec, Some(next))
                .filter(|_| gap > 2e-3 && self.is_better(next, value));
            let affordable = budget.map_or(self.affordable(), |budget| budget as f64);
            let Some((claim, plan)) =
                claim.and_then(|claim| self.plan(&claim, affordable).map(|plan| (claim, plan)))
            else {
                break;
            };
            if budget.is_some() && plan.estimate > affordable {
                break;
            }
            let begun =
                attempt::begin(&plan, self.options.proof.certificate.as_deref(), None, self.line.halt)?;
            if self.settle(begun, &claim, budget.map(|budget| 4 * budget).or(self.budget))? {
                return Ok(true);
            } else if self.proved != Some(Some(next)) {
                break;
            }
        }
        Ok(false)
    }

    /// Whether what is proved is within the tolerance of the best packing.
    fn is_closed(&self) -> bool {
        let near = |proved: Decimal| {
            self.value.is_some_and(|value| {
                (proved.to_f64() / value.to_f64() - 1.0).abs() <= self.tolerance.max(2.0 * FINEST)
            })
        };
        let aim = aim(self.spec, self.value, self.tolerance);
        self.proved.is_some_and(|proved| Some(proved) == aim || proved.is_some_and(near))
    }

    /// Why a claim was not proved, unless the budget ran out.
    fn stuck(&self) -> Option<&'static str> {
        let why = if self.ending == Ending::Large && self.options.proof.certificate.is_some() {
            "a part of the proof is too large for a certificate; without --certificate it is checked in pieces"
        } else {
            "the geometric prover came too near to a packing to decide; a larger --tolerance may close the gap"
        };
        (self.budget.is_none() && !self.line.halt.is_due()).then_some(why)
    }

    /// Returns why the gap was left open, if that was not for want of time.
    fn run(&mut self, brief: bool) -> Result<Option<&'static str>, Error> {
        if self.resume()? && !self.change_stride() {
            return Ok(self.stuck());
        }
        while let Some(bound) = self.next_claim().filter(|_| !self.line.halt.is_due() && !self.is_closed()) {
            let planned = Claim::new(self.job, self.spec, bound)
                .and_then(|claim| self.plan(&claim, self.affordable()).map(|plan| (claim, plan)));
            let Some((claim, plan)) = planned else {
                let why = "the geometric prover takes 2 to 50 circles, in a container that 63 tiles cover";
                if !brief && self.weaker(None)? {
                    continue;
                }
                return Ok(Some(why).filter(|_| !self.line.halt.is_due()));
            };
            let hopeless = plan.estimate > 2.0 * self.affordable();
            if brief && hopeless {
                break;
            }
            let first = (!hopeless || self.options.proof.checkpoint.is_some())
                .then_some(FEW.max((WEAKER * plan.estimate.min(self.affordable())) as u64));
            if (hopeless || !brief && claim.points >= LONG) && self.weaker(first)? {
                continue;
            }
            let certificate = self.options.proof.certificate.as_deref();
            let begun = attempt::begin(&plan, certificate, self.checkpoint(), self.line.halt)?;
            if !self.pursue(begun, &claim)? && !self.change_stride() {
                return Ok(self.stuck().filter(|_| !self.is_closed()));
            }
        }
        Ok(None)
    }
}

/// Proves until the gap is closed or the referee ends the run. A `brief` try is given up if it is not cheap.
pub fn prove(job: &Job, spec: &Spec, referee: &mut Referee<'_>, brief: bool) -> Result<(), Error> {
    let (options, threads, tolerance, value) =
        (referee.options, referee.threads(), referee.tolerance().to_f64(), referee.value());
    let (budget, cheap) = (if brief { Some(BRIEF) } else { referee.budget() }, referee.bound);
    // With a certificate, the bound is the one that it proves, even where a formula gives as good a one.
    let certifies = options.proof.certificate.is_some();
    referee.bound = cheap.filter(|_| !certifies);
    let crew = referee.crew;
    let (why, proved) = supervise::run(referee, |line| {
        let mut prover = Prover {
            job,
            spec,
            options,
            line,
            crew,
            threads,
            tolerance,
            budget,
            value,
            cheap: cheap.map(|bound| bound.value),
            proved: None,
            ending: Ending::Spent,
            stride: Stride::default(),
            spare: None,
        };
        prover.run(brief).map(|why| (why, prover.proved))
    })??;
    referee.note = why.filter(|_| !brief).map(str::to_owned);
    match proved {
        // A claim that was finished as the run ended has its certificate, so its bound is not dropped.
        Some(Some(value)) if certifies => referee.bound = Some(Bound { value, by: BY }),
        None if certifies => {
            cheap.into_iter().for_each(|bound| referee.take(News::Bound(bound)));
            referee.note =
                Some(format!("no certificate was written: {}", why.unwrap_or("no claim was proved")));
        }
        _ => {}
    }
    Ok(())
}
