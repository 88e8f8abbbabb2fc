//! The geometric prover: it refutes "so many equal circles fit", and writes down how.
//!
//! The region of the centres is cut into tiles that hold one point at most. The occupied tiles are enumerated
//! depth first. Each point has a polygon, from which is cut what lies too near to all of a neighbour's; when that
//! stalls, a polygon is split, and a linear program finishes. It follows the method of Nurmela and Östergård and
//! of Markót and Csendes in outline.
//!
//! Nothing here is trusted. It works in floats, and a result counts once the checker has replayed its steps.

mod balance;
mod board;
mod capacity;
mod claim;
mod plan;
mod ranking;
mod search;
mod shape;
mod solver;
mod step;
mod tiling;

pub use claim::{Claim, obstacle};
pub use plan::Plan;
pub use search::Stop;
pub use solver::Solver;

use roundel_check::certificate::{DISTANCE, PLAY};

/// The distance that the points keep. Coordinates are whole numbers.
const UNIT: f64 = DISTANCE as f64;
/// What is left over in each test, beyond what the checker asks, for the error of floats and of rounding.
const SPARE: f64 = 64.0;
/// Two corners that are nearer than this are too close.
const REACH: f64 = (DISTANCE - 2 * PLAY) as f64 - SPARE;

type Spot = [f64; 2];

fn dot(a: Spot, b: Spot) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn minus(a: Spot, b: Spot) -> Spot {
    [a[0] - b[0], a[1] - b[1]]
}

fn length(a: Spot) -> f64 {
    dot(a, a).sqrt()
}

/// The numbers of the bits that are set.
fn members(mut set: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}
