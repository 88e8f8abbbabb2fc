//! Of a configuration's mirror images, only one that ranks highest has to be refuted.

use super::Header;
use super::polygon::Point;
use crate::{Fault, require};

/// The most lists of weights.
const RANKS: usize = 4;

/// One mirror image, as a rival to the configuration itself.
pub struct Rival {
    /// The tile that each tile becomes.
    image: Vec<usize>,
    /// For each list of weights, the tiles that weigh at least −1, 0, 1 and 2 more than their images.
    leads: Vec<[u64; 4]>,
}

/// The rival of each number from 1 to 7 that the mirrors give. Checks that they keep the region, the pin and the sites.
pub fn rivals(header: &Header) -> Result<Vec<Option<Rival>>, Fault> {
    let (sites, [across, up, diagonal]) = (&header.sites, header.mirrors);
    require!(
        (header.sides.is_empty() || !across && !up)
            && (!up || header.radius.is_none())
            && (!diagonal || across && up && header.half[0] == header.half[1]),
        "a mirror does not keep its region"
    );
    let sound = |weights: &Vec<i8>| {
        weights.len() == sites.len() && weights.iter().all(|weight| (-1..=1).contains(weight))
    };
    require!(header.ranks.len() <= RANKS && header.ranks.iter().all(sound), "its ranks are out of range");
    let rival = |used: [bool; 3]| {
        let place = |&[x, y]: &Point| {
            let [x, y] = [if used[0] { -x } else { x }, if used[1] { -y } else { y }];
            sites.iter().position(|&site| site == if used[2] { [y, x] } else { [x, y] })
        };
        let image: Vec<usize> = sites.iter().filter_map(place).collect();
        require!((0..sites.len()).all(|tile| image.contains(&tile)), "a mirror does not keep its tiles");
        let tiles = |weights: &[i8], least: i8| {
            (0..sites.len())
                .map(|tile| u64::from(weights[tile] - weights[image[tile]] >= least) << tile)
                .sum()
        };
        let leads = header.ranks.iter().map(|weights| [-1, 0, 1, 2].map(|least| tiles(weights, least)));
        Ok(Rival { leads: leads.collect(), image })
    };
    (0..8)
        .map(|number| {
            let used = [1, 2, 4].map(|bit| number & bit != 0);
            (number > 0 && (0..3).all(|k| header.mirrors[k] || !used[k])).then(|| rival(used)).transpose()
        })
        .collect()
}

impl Rival {
    /// Whether it surely ranks higher. The `known` tiles hold a point, the `open` ones at least `missing` more, and
    /// `room` is the most that the open tiles of a set hold.
    pub fn outranks(&self, known: u64, open: u64, missing: i64, room: impl Fn(u64) -> i64) -> bool {
        for sets in &self.leads {
            let held = sets.iter().map(|set| i64::from((known & set).count_ones())).sum::<i64>();
            let [lowest, level, first, second] = sets.map(&room);
            let more = first + second + (level - missing).min(level + lowest - 2 * missing).min(0);
            let lead = held - 2 * i64::from(known.count_ones()) + more;
            if lead != 0 {
                return lead < 0;
            }
        }
        let image: u64 = self.image.iter().enumerate().map(|(tile, to)| (known >> tile & 1) << to).sum();
        (known | open).reverse_bits() < image.reverse_bits()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every case of a 3 × 3 grid, against all the ways to fill its open tiles.
    #[test]
    fn no_case_is_closed_that_has_a_ranked_configuration() {
        let text = r#"{"format": 1, "half": [2, 2], "sides": [], "mirrors": [true, true, true],
            "job": {"goal": "spread", "container": {"shape": "square", "side": 1}, "items": [{"count": 2}]},
            "sites": [[-1, -1], [-1, 0], [-1, 1], [0, -1], [0, 0], [0, 1], [1, -1], [1, 0], [1, 1]],
            "ranks": [[1, 1, 1, 0, 0, 0, -1, -1, -1], [0, 0, 0, 1, 0, -1, 1, 0, -1]]}"#;
        let header = Header::read(text.as_bytes()).unwrap();
        let tiles = |set: u64| (0..9).filter(move |tile| set >> tile & 1 == 1);
        let key = |set: u64| {
            let sum = |weights: &Vec<i8>| tiles(set).map(|tile| weights[tile]).sum::<i8>();
            (sum(&header.ranks[0]), sum(&header.ranks[1]), set.reverse_bits())
        };
        let rivals: Vec<Rival> = rivals(&header).unwrap().into_iter().flatten().collect();
        assert_eq!(rivals.len(), 7);
        for rival in rivals {
            let image = |set: u64| tiles(set).map(|tile| 1 << rival.image[tile]).sum();
            let ranked: Vec<u64> = (0..512).filter(|&set| key(set) >= key(image(set))).collect();
            let cases = (0..512).flat_map(|known| (0..512).map(move |open| (known, open)));
            for (known, open) in cases.filter(|(known, open)| known & open == 0) {
                let fillings = ranked.iter().filter(|&&set| set & !open == known);
                let fullest = fillings.map(|set| i64::from((set & open).count_ones())).max();
                let room = |set: u64| i64::from((set & open).count_ones());
                let closed = rival.outranks(known, open, fullest.unwrap_or(0), room);
                assert!(!closed || fullest.is_none(), "{known} {open}");
                assert!(closed || fullest.is_some() || open != 0, "{known}");
            }
        }
    }
}
