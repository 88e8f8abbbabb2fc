//! What is learnt once the fuller half of the tiles is decided, before the rest is enumerated.
//!
//! A few splits may refute that half alone. If not, its points take room from the other half, so the last tiles of
//! each counted set often hold fewer points than the trunk's lemmas allow.

use super::{Outcome, Reason, Search};
use crate::geometric::members;
use crate::geometric::step::LEMMA;
use roundel_check::certificate::{Lemma, PIN};

/// With fewer open tiles, a survey costs more than it saves.
const OPEN: u32 = 18;
/// The most tiles of a lemma: about two rows. Longer ones cost as much as the enumeration that they shorten.
const TAIL: usize = 8;
/// The most nodes for refuting the half alone, and for one lemma.
const ALONE: u64 = 20;
const PER_LEMMA: u64 = 1000;

/// A refutation and its steps, in reverse.
type Proof = (Reason, Vec<u8>);

impl Search<'_> {
    /// Whether a survey is due.
    pub fn is_halfway(&self, open: u64) -> bool {
        let fuller = self.capacity.ranking.fuller;
        let apt = self.capacity.ranked && self.leaves_at.is_none() && !self.surveyed;
        apt && fuller != 0 && open & fuller == 0 && open.count_ones() >= OPEN
    }

    /// A refutation that may fail, within so many nodes.
    fn attempt(&mut self, nodes: u64, refute: impl FnOnce(&mut Self) -> Outcome) -> Option<Proof> {
        let (budget, written) = (self.budget, self.script.0.len());
        (self.budget, self.trying) = (budget.min(self.nodes + nodes), true);
        let outcome = refute(self);
        (self.budget, self.trying) = (budget, false);
        let steps = self.script.0.split_off(written);
        Some((outcome.ok()?, steps))
    }

    /// Tries to prove, of ever longer tails of a set, that one tile more holds no point more.
    fn prove_tails(&mut self, set: u64, open: u64, proved: &mut Vec<(Lemma, Proof)>) {
        let (held, mut shorter) = ((self.position.known & !(1 << PIN)).count_ones(), 0);
        for first in members((open & set).reverse_bits()).map(|bit| 63 - bit).take(TAIL) {
            let (tiles, mut most) = (open & set & u64::MAX << first, self.capacity.room(set, first));
            if most > shorter {
                let narrow = self.capacity.narrowed(set, held + most);
                let whole = std::mem::replace(&mut self.capacity, narrow);
                let proof = self.attempt(PER_LEMMA, |search| search.enumerate(tiles));
                self.capacity = whole;
                if let Some(proof) = proof {
                    most -= 1;
                    self.capacity.learn(Lemma { tiles, most }, open);
                    proved.push((Lemma { tiles, most }, proof));
                }
            }
            shorter = most;
        }
    }

    /// Refutes every way to fill the `open` tiles, after a survey.
    pub(super) fn survey(&mut self, open: u64) -> Outcome {
        self.activity.fill(1.0);
        if let Some((reason, steps)) = self.attempt(ALONE, |search| search.finish(0)) {
            self.script.0.extend(steps);
            return Ok(reason);
        }
        let (general, mut proved) = (self.capacity.clone(), Vec::new());
        for &set in general.ranking.counted.iter().rev().filter(|&&set| set == u64::MAX || open & !set != 0) {
            self.prove_tails(set, open, &mut proved);
        }
        self.surveyed = true;
        let outcome = self.enumerate(open);
        (self.surveyed, self.capacity) = (false, general);
        let mut points = outcome?.points;
        for (lemma, (reason, steps)) in proved.into_iter().rev() {
            points |= reason.points;
            self.script.0.extend(steps);
            self.script.prepend(&[&[LEMMA][..], &lemma.tiles.to_le_bytes(), &[lemma.most as u8]].concat());
        }
        Ok(Reason { points, counted: true })
    }
}
