//! How many more points the undecided tiles can hold, by the lemmas and the ranks.

use super::members;
use super::ranking::Ranking;
use super::step::{COUNT, RANK};
use roundel_check::certificate::{Lemma, PIN};

/// The most points in some tiles.
pub fn most(lemmas: &[Lemma], tiles: u64) -> u32 {
    lemmas.iter().fold(tiles.count_ones(), |most, lemma| most.min(allowed(*lemma, tiles)))
}

fn allowed(lemma: Lemma, tiles: u64) -> u32 {
    lemma.most + (tiles & !lemma.tiles).count_ones()
}

/// The step that closes a case by its counts.
#[derive(Clone, Copy)]
pub enum Closure {
    Count,
    /// The mirror image of this number ranks higher.
    Rank(u8),
}

impl Closure {
    /// Adds its bytes to those of a script.
    pub fn write(self, reversed: &mut Vec<u8>) {
        match self {
            Self::Count => reversed.push(COUNT),
            Self::Rank(number) => reversed.extend([number, RANK]),
        }
    }
}

/// The counts for one enumeration, which decides its tiles from the lowest number up.
#[derive(Clone)]
pub struct Capacity<'a> {
    pub ranking: &'a Ranking,
    pub needed: u32,
    /// Whether the rivals are asked.
    pub ranked: bool,
    open: u64,
    /// All tiles, then the counted sets, then those of the rivals, each once.
    sets: Vec<u64>,
    /// For each rival and rank, the places of its four sets.
    places: Vec<[usize; 4]>,
    /// For each set, by the lowest open tile: the most points in its open tiles.
    room: Vec<[u8; 65]>,
}

impl<'a> Capacity<'a> {
    pub fn new(lemmas: &[Lemma], open: u64, needed: u32, ranking: &'a Ranking, ranked: bool) -> Self {
        let mut sets = vec![open];
        let mut place = |set: u64| {
            sets.iter().position(|&other| other == set & open).unwrap_or_else(|| {
                sets.push(set & open);
                sets.len() - 1
            })
        };
        ranking.counted.iter().for_each(|&set| _ = place(set));
        let leads = ranking.rivals.iter().filter(|_| ranked).flat_map(|rival| &rival.leads);
        let places = leads.map(|sets| sets.map(&mut place)).collect();
        let mut room = vec![[0; 65]; sets.len()];
        for (room, set) in room.iter_mut().zip(&sets) {
            members(open).for_each(|tile| room[tile] = most(lemmas, set & u64::MAX << tile) as u8);
        }
        Self { ranking, needed, ranked, open, sets, places, room }
    }

    /// The most points in a counted set, from a tile on.
    pub fn room(&self, set: u64, first: usize) -> u32 {
        let place = self.sets.iter().position(|&other| other == set & self.open);
        place.map_or(u32::MAX, |place| self.room[place][first].into())
    }

    /// The counts for so many points in all, with no tiles open outside a counted set.
    pub fn narrowed(&self, set: u64, needed: u32) -> Self {
        let mut room = [0; 65];
        members(set & self.open).for_each(|tile| room[tile] = self.room(set, tile) as u8);
        let open = set & self.open;
        Self { needed, ranked: false, open, sets: vec![open], places: Vec::new(), room: vec![room], ..*self }
    }

    /// Takes a lemma into account, for the time that no more than the `open` tiles are.
    pub fn learn(&mut self, lemma: Lemma, open: u64) {
        for (room, set) in self.room.iter_mut().zip(&self.sets) {
            for tile in members(open) {
                room[tile] = room[tile].min(allowed(lemma, set & u64::MAX << tile) as u8);
            }
        }
    }

    /// Whether the known points are enough.
    #[inline]
    pub fn is_met(&self, known: u64) -> bool {
        (known & !(1 << PIN)).count_ones() >= self.needed
    }

    /// Why the known points and the open tiles cannot make up a configuration, if the counts tell.
    pub fn closure(&self, known: u64, open: u64) -> Option<Closure> {
        let (known, first) = (known & !(1 << PIN), open.trailing_zeros() as usize);
        let count = known.count_ones() as i32;
        let (missing, room) = (self.needed as i32 - count, |place: usize| i32::from(self.room[place][first]));
        if room(0) < missing {
            return Some(Closure::Count);
        }
        let ranks = self.ranking.rivals.first().filter(|_| self.ranked)?.leads.len();
        let beaten = self.ranking.rivals.iter().enumerate().find(|(index, rival)| {
            // The most by which the configuration may lead in each rank.
            let mut leads = rival.leads.iter().zip(&self.places[index * ranks..]).map(|(sets, places)| {
                let [lowest, level, one, two] = places.map(room);
                let held: u32 = sets.iter().map(|set| (known & set).count_ones()).sum();
                held as i32 - 2 * count + one + two + (level - missing + (lowest - missing).min(0)).min(0)
            });
            leads.find(|&lead| lead != 0).map_or_else(|| rival.wins_tie(known, open), |lead| lead < 0)
        });
        beaten.map(|(_, rival)| Closure::Rank(rival.number))
    }
}
