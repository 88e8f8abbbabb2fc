//! The steps of a proof, and their bytes.
//!
//! A step's worth is known only once its whole subtree is refuted. So steps are written back to front, and those
//! that the refutation did not use are left out.

/// The first byte of each step that is not a cut by a neighbour.
pub const RIM: u8 = 64;
pub const WALL: u8 = 65;
pub const SITE: u8 = 66;
pub const SPLIT: u8 = 67;
pub const TILE: u8 = 68;
pub const COUNT: u8 = 69;
pub const FORCES: u8 = 70;
pub const TURN: u8 = 71;
pub const LEAVE: u8 = 72;
pub const RANK: u8 = 73;
pub const LEMMA: u8 = 74;

/// A chord from a place on one edge to a place on another. A place is in 2⁻⁴⁸ of its edge.
#[derive(Clone, Copy, Default)]
pub struct Chord {
    pub edges: [u8; 2],
    pub places: [u64; 2],
}

/// A coarse place is a whole number of these.
pub const COARSE: u32 = 42;

/// A step that takes a part of a polygon away, or all of it, or splits it.
#[derive(Clone, Copy)]
pub struct Cut {
    /// The first byte, which for a cut by a neighbour is that neighbour.
    pub kind: u8,
    /// The neighbour, side, corner or site.
    pub by: u16,
    pub point: u8,
    /// With both edges 0, it means the whole polygon.
    pub chord: Chord,
}

/// The bytes of some steps, in reverse.
#[derive(Default)]
pub struct Script(pub Vec<u8>);

impl Script {
    /// Puts some bytes before all so far.
    pub fn prepend(&mut self, bytes: &[u8]) {
        self.0.extend(bytes.iter().rev());
    }

    pub fn cut(&mut self, Cut { kind, by, point, chord }: Cut) {
        for place in chord.places.into_iter().rev().filter(|_| chord.edges != [0, 0]) {
            if matches!(kind, WALL | SITE) {
                self.prepend(&place.to_le_bytes()[..7]);
            } else {
                self.0.push((place >> COARSE) as u8);
            }
        }
        self.0.extend([chord.edges[0] << 4 | chord.edges[1], point]);
        if matches!(kind, RIM | WALL | SITE) {
            self.prepend(&by.to_le_bytes());
        }
        self.0.push(kind);
    }

    /// The bytes in order, which leaves it empty.
    pub fn take(&mut self) -> Vec<u8> {
        self.0.reverse();
        std::mem::take(&mut self.0)
    }
}
