//! Items clear of each other, and on their lattice.

use crate::{Fault, SAFE, centre, pairs, require, shapes};
use bigdecimal::{BigDecimal, Signed, Zero};
use roundel_job::decimal::exact;
use roundel_job::spec::{Body, Spec, grid};
use roundel_job::{Decimal, Packed, Pattern, Placed};

pub fn squared_distance(p: [Decimal; 3], q: [Decimal; 3]) -> BigDecimal {
    p.into_iter().zip(q).filter(|(a, b)| a != b).map(|(a, b)| (exact(a) - exact(b)).square()).sum()
}

/// Every two items keep `gap`, side by side or one in the other's bore.
pub fn apart(spec: &Spec, gap: Decimal, slack: Decimal, items: &[Placed]) -> Result<(), Fault> {
    // Each ball is padded beyond any rounding error, so balls that are apart as floats are apart.
    let swell = spec.norm.outer_radius();
    let padded = |placed: &Placed| {
        let (centre, radius) =
            (centre(placed).map(Decimal::to_f64), swell * placed.radius.to_f64() + gap.to_f64() / 2.0);
        let size = centre.iter().map(|c| c.abs()).sum::<f64>() + radius;
        (centre, radius + SAFE * size)
    };
    // Two items without size or gap cannot overlap, however many share a place.
    let has_size = |index: usize| gap > Decimal::ZERO || items[index].radius > Decimal::ZERO;
    let clear = exact(gap) - exact(slack);
    pairs::near(items.iter().map(padded), has_size, |i, j| {
        let (a, b) = (&items[i], &items[j]);
        let (distance, least) =
            (squared_distance(centre(a), centre(b)), exact(a.radius) + exact(b.radius) + &clear);
        let nested = |host: &Placed, guest: &Placed| {
            let room = exact(spec.kinds[host.item].bore) - exact(guest.radius) - &clear;
            // No slack lets in a guest that is wider than the bore, or equal items would hold each other.
            let bore = spec.kinds[host.item].bore;
            bore > Decimal::ZERO && guest.radius <= bore && !room.is_negative() && distance <= room.square()
        };
        let problem = if gap == Decimal::ZERO { "overlap" } else { "are too close" };
        let apart = if spec.norm.is_round() {
            distance >= least.square() || nested(a, b) || nested(b, a)
        } else {
            let offset = [exact(a.x) - exact(b.x), exact(a.y) - exact(b.y)];
            shapes::apart(&spec.norm, offset, &(least - &clear), &clear)
        };
        require!(apart, "placed items {} and {} {problem}", i.min(j), i.max(j));
        Ok(())
    })
}

/// With a grid, every centre is exactly on a node.
pub fn on_grid(spec: &Spec, body: &Body, items: &[Placed]) -> Result<(), Fault> {
    let Some(step) = spec.grid.map(exact) else { return Ok(()) };
    let first = grid::first_node(spec, body).map(exact);
    for (index, placed) in items.iter().enumerate() {
        let on_node =
            (0..body.dim).all(|axis| ((exact(centre(placed)[axis]) - &first[axis]) % &step).is_zero());
        require!(on_node, "placed item {index} is off the grid");
    }
    Ok(())
}

/// Under a pattern, the lattice's pitch is a diameter and `gap`, and the centres are on its nodes. Nodes
/// are irrational, so both hold to 1e-6 of the pitch.
pub fn on_lattice(spec: &Spec, gap: Decimal, packed: &Packed) -> Result<(), Fault> {
    const WITHIN: f64 = 1e-6;
    let (Some(pattern), Some(first)) = (spec.pattern, packed.items.first()) else { return Ok(()) };
    let lattice = packed
        .lattice
        .as_ref()
        .ok_or_else(|| Fault("the job has a pattern, but no lattice is stated".into()))?;
    let ([dx, dy], pitch) = (lattice.step, 2.0 * first.radius.to_f64() + gap.to_f64());
    require!((dx.hypot(dy) / pitch - 1.0).abs() <= WITHIN, "the lattice's pitch is not a diameter and a gap");
    for (index, placed) in packed.items.iter().enumerate() {
        let [x, y] = [placed.x.to_f64() - lattice.origin[0], placed.y.to_f64() - lattice.origin[1]];
        let [along, up] = [x * dx + y * dy, y * dx - x * dy].map(|product| product / (dx * dx + dy * dy));
        let row = if pattern == Pattern::Square { up } else { up / 0.75f64.sqrt() };
        let column = if pattern == Pattern::Square { along } else { along - row / 2.0 };
        require!(
            [row, column].iter().all(|k| (k - k.round()).abs() <= WITHIN),
            "placed item {index} is off the lattice"
        );
    }
    Ok(())
}
