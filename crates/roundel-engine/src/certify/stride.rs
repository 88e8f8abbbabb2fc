//! How far beyond the best packing the next claim lies.
//!
//! That is the tolerance, as a rule. But next to a degenerate packing a claim may be undecidable, or yield a packing that
//! is only just better, over and over. A claim farther off then leads to a better packing, or at least to a close bound.

use super::{Ending, FINEST, Prover, aim};
use roundel_job::{Decimal, spec};

/// After so many claims in a row that gain next to nothing, each lies ten times as far off as the last.
const PATIENCE: i32 = 3;
/// The farthest claim, as a share of the value.
const FARTHEST: f64 = 0.02;

#[derive(Default)]
pub(super) struct Stride {
    misses: i32,
    /// Whether a claim next to the best packing was undecidable.
    undecided: bool,
}

impl Prover<'_> {
    fn share(&self) -> f64 {
        self.tolerance.max(FINEST) * 10f64.powi((self.stride.misses - PATIENCE).max(0))
    }

    /// The claim to try. It is farther off than the tolerance only while that would be news.
    pub(super) fn next_claim(&mut self) -> Option<Option<Decimal>> {
        if !self.is_news() {
            self.stride.misses = 0;
        }
        aim(self.spec, self.value, self.share())
    }

    fn is_news(&self) -> bool {
        let next = aim(self.spec, self.value, self.share()).flatten();
        self.share() <= FARTHEST
            && next.zip(self.proved.flatten()).is_none_or(|(next, proved)| self.is_better(proved, next))
    }

    /// Notes that a better packing has replaced one of the value `before`.
    pub(super) fn gained(&mut self, before: Option<Decimal>) {
        let crept = self.value.zip(before).is_some_and(|(value, before)| {
            (value.to_f64() / before.to_f64() - 1.0).abs() < 3.0 * self.share()
        });
        self.stride = Stride { misses: if crept { self.stride.misses + 1 } else { 0 }, undecided: false };
    }

    /// After a claim that gave no better packing: whether one at another distance is worth a try.
    pub(super) fn change_stride(&mut self) -> bool {
        if spec::is_fixed(self.spec.goal) {
            false
        } else if self.ending == Ending::Undecided {
            self.stride = Stride { misses: self.stride.misses.max(PATIENCE) + 1, undecided: true };
            self.is_news()
        } else {
            let misses = std::mem::take(&mut self.stride.misses);
            self.ending == Ending::Proved && misses > PATIENCE && !self.stride.undecided
        }
    }
}
