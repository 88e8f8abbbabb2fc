//! One case of a proof: which tiles hold a point, where those points may be, and which tiles are undecided.

use super::polygon::{FURTHEST, Polygon, length, minus};
use crate::{Fault, require};

/// A point has the number of its tile. This is that of the pinned one.
pub const PIN: usize = 63;

/// No more than `most` points lie in these tiles.
#[derive(Clone, Copy, Debug)]
pub struct Lemma {
    /// A bit for each tile.
    pub tiles: u64,
    /// The most points, the pinned one aside.
    pub most: u32,
}

/// A set of configurations.
#[derive(Clone, Debug)]
pub struct Case {
    /// The points that are known to exist, each with its number.
    pub points: Vec<(usize, Polygon)>,
    /// The tiles that may hold one more each. All others without a known point are empty.
    pub open: u64,
    /// The tiles hold at least so many points in all.
    pub needed: u32,
    /// Whether no mirror image ranks higher than the configuration itself.
    pub mirrored: bool,
}

impl Case {
    /// The case that says only that the pinned point, if there is one, exists.
    pub(super) fn new(pin: Option<Polygon>) -> Self {
        Self { points: pin.map(|pin| (PIN, pin)).into_iter().collect(), open: 0, needed: 0, mirrored: false }
    }

    pub(super) fn with(&self, tile: usize, polygon: Polygon) -> Self {
        let mut case = self.clone();
        case.points.push((tile, polygon));
        case
    }

    pub(super) fn polygon(&self, number: usize) -> Option<Polygon> {
        self.points.iter().find(|point| point.0 == number).map(|point| point.1)
    }
}

/// A case while it is worked on.
#[derive(Clone, Copy)]
pub struct Counts {
    pub known: u64,
    pub open: u64,
    pub needed: u32,
    pub mirrored: bool,
}

impl Counts {
    /// The tiles that are known to hold a point.
    pub fn held(self) -> u64 {
        self.known & !(1 << PIN)
    }

    /// The fewest points that the open tiles must hold. It may be negative.
    pub fn missing(self) -> i64 {
        i64::from(self.needed) - i64::from(self.held().count_ones())
    }

    /// The most points in those of some tiles that are open.
    pub fn room<'a>(self, tiles: u64, lemmas: impl Iterator<Item = &'a Lemma>) -> i64 {
        let open = self.open & tiles;
        let by_lemma = |lemma: &Lemma| lemma.most + (open & !lemma.tiles).count_ones();
        if open == 0 { 0 } else { lemmas.map(by_lemma).fold(open.count_ones(), u32::min).into() }
    }
}

/// In a disc, all points can be turned about its middle until one lies on the ray through the middle of its box.
/// Returns that point's polygon after the turn, and the furthest that any point moves.
pub fn turned(polygon: &Polygon, radius: i64) -> Result<(Polygon, i64), Fault> {
    let [low, high] = polygon.bounds(0);
    let middle = [0, 1].map(|k| (low[k] + high[k]) >> 1);
    // The point is within `spread` of the middle, whose distance from the origin is `far` or up to 1 more.
    let (spread, far) = (length(minus(high, middle)) + 1, length(middle));
    require!(
        2 * spread <= far && radius <= FURTHEST / 4 && far <= i128::from(radius) * 2,
        "a point is too loose or too far to turn by"
    );
    let along = |change: i128| middle.map(|c| (i128::from(c) * (far + change) / far) as i64);
    // The angle has a sine of at most spread / far ≤ 1/2, and is then under 1.05 times that.
    let moved = i128::from(radius) * spread * 21 / (20 * far) + 1;
    let mut segment = Polygon::of(&[along(-spread), along(spread)]);
    segment.play = 2;
    Ok((segment, moved as i64))
}

/// The box around a polygon whose point has moved by up to `moved`, and stayed within a disc.
pub fn loosened(polygon: &Polygon, moved: i64, radius: i64) -> Polygon {
    let [[left, bottom], [right, top]] =
        polygon.bounds(moved).map(|corner| corner.map(|c| c.clamp(-radius, radius)));
    Polygon::of(&[[left, bottom], [right, bottom], [right, top], [left, top]])
}
