//! Which of a configuration's mirror images is refuted: the one whose points are decided earliest.
//!
//! The more points the first tiles are known to hold, the sooner those clash. So the half that comes first is the
//! fuller one, and the other half is fuller where its sweep begins.

use super::members;
use roundel_check::certificate::Header;

/// The weights for sites in the order of their sweep. Its first half lies below 0 on `axis`.
pub fn ranks(sites: &[[i64; 2]], axis: usize, mirrors: [bool; 3]) -> Vec<Vec<i8>> {
    let early = |site: &[i64; 2], axis: usize| -site[axis].signum() as i8;
    let halved =
        sites.is_sorted_by_key(|site| site[axis] > 0) || sites.is_sorted_by_key(|site| site[axis] >= 0);
    let second = sites.iter().rposition(|site| site[axis] < 0).filter(|_| halved).map_or(0, |last| last + 1);
    let tilt =
        sites.iter().enumerate().map(|(tile, site)| if tile < second { 0 } else { early(site, 1 - axis) });
    let all = [(axis, sites.iter().map(|site| early(site, axis)).collect()), (1 - axis, tilt.collect())];
    all.into_iter().filter(|(axis, _)| mirrors[*axis]).map(|(_, weights)| weights).collect()
}

fn tiles(header: &Header, test: impl Fn(usize) -> bool) -> u64 {
    (0..header.sites.len()).map(|tile| u64::from(test(tile)) << tile).sum()
}

/// A mirror image, as a rival to the configuration itself.
pub struct Rival {
    pub number: u8,
    image: Vec<usize>,
    /// For each rank, the tiles that weigh at least −1, 0, 1 and 2 more than their images.
    pub leads: Vec<[u64; 4]>,
}

impl Rival {
    /// Whether it wins a tie: it has a point in the first tile in which the two may differ.
    pub fn wins_tie(&self, known: u64, open: u64) -> bool {
        let image: u64 = members(known).map(|tile| 1 << self.image[tile]).sum();
        (known | open).reverse_bits() < image.reverse_bits()
    }
}

/// What a header's ranks mean for a search.
#[derive(Default)]
pub struct Ranking {
    pub rivals: Vec<Rival>,
    /// The sets of tiles of which it pays to know how many points they hold. The last has all.
    pub counted: Vec<u64>,
    /// The tiles of the fuller half, if there is one.
    pub fuller: u64,
}

impl Ranking {
    pub fn new(header: &Header) -> Self {
        let allowed: u8 = (0..3).map(|mirror| u8::from(header.mirrors[mirror]) << mirror).sum();
        let rival = |number: u8| {
            let find = |site: &[i64; 2]| {
                let mut image = [0, 1].map(|axis| site[axis] * (1 - 2 * i64::from(number >> axis & 1)));
                image.rotate_left(usize::from(number >> 2));
                header.sites.iter().position(|other| *other == image)
            };
            let image: Vec<usize> = header.sites.iter().map(find).collect::<Option<_>>()?;
            let lead = |weights: &Vec<i8>| {
                [-1, 0, 1, 2].map(|least| tiles(header, |tile| weights[tile] - weights[image[tile]] >= least))
            };
            Some(Rival { number, leads: header.ranks.iter().map(lead).collect(), image })
        };
        let heavy = |weights: &Vec<i8>| [1, 0].map(|least| tiles(header, |tile| weights[tile] >= least));
        Self {
            rivals: (1..8).filter(|number| number & !allowed == 0).filter_map(rival).collect(),
            counted: header.ranks.iter().flat_map(heavy).chain([u64::MAX]).collect(),
            fuller: header.ranks.first().map_or(0, |weights| heavy(weights)[0]),
        }
    }
}
