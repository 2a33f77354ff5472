//! Circuits, bandits and games behind one interface. The fuzzer uses this file and `kinds.rs` too.

use circuit_core::nalgebra::convert;
use circuit_core::{Bandit, Checkpoint, Error, Game, GeneralGame, Real, prelude::*};

/// A scalar that tests can compute with.
pub trait Scalar: Real + Into<f64> + circuit_core::nalgebra::RealField {}

impl Scalar for f32 {}
impl Scalar for f64 {}

pub trait Subject {
    /// Plays one round, which depends on its number and on the decision alone.
    fn play(&mut self, round: u32);
    /// The next decision. That of a game has each action's probability, in the order of the definition.
    fn decision(&mut self) -> Vec<f64>;
    /// All else that a user can read.
    fn figures(&mut self) -> Vec<f64>;
    /// Takes the other numbers, if it has parameters.
    fn retune(&mut self) -> bool;
    fn saved_bytes(&self) -> usize;
    fn save(&mut self) -> Vec<u8>;
    fn restore(&mut self, bytes: &[u8]) -> Result<(), Error>;
}

/// A number from -1 to 1, from integer arithmetic alone.
pub fn noise(round: u32, entry: usize) -> f64 {
    let mixed = (round.wrapping_mul(2_654_435_761) ^ (entry as u32).wrapping_mul(40_503)).wrapping_mul(2_246_822_519);
    f64::from((mixed ^ mixed >> 15).wrapping_mul(3_266_489_917) >> 22) / 512.0 - 1.0
}

/// A loss with a drift of its own in each coordinate.
pub fn loss<T: Scalar, const N: usize>(round: u32) -> SVector<T, N> {
    SVector::from_fn(|i, _| convert(noise(round, i) + 0.5 * noise(round / 25 + 7777, i)))
}

pub fn save<C: Checkpoint>(circuit: &mut C) -> Vec<u8> {
    let mut bytes = vec![0xAA; C::SAVED_BYTES];
    let length = circuit.save(&mut bytes).unwrap_or_else(|error| panic!("{}: {error}", std::any::type_name::<C>()));
    bytes.truncate(length);
    bytes
}

/// Makes the checksum and the length fit the other bytes.
pub fn seal(bytes: &mut [u8]) {
    let length = bytes.len();
    bytes[6..14].copy_from_slice(&(length as u64).to_le_bytes());
    let shift = |crc: u32, _| crc >> 1 ^ if crc & 1 == 1 { 0xEDB8_8320 } else { 0 };
    let crc = bytes[..length - 4].iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
    bytes[length - 4..].copy_from_slice(&(!crc).to_le_bytes());
}

/// A circuit of any kind, with what can be done to it.
pub struct Held<C> {
    circuit: C,
    play: fn(&mut C, u32),
    decision: fn(&mut C) -> Vec<f64>,
    figures: fn(&mut C) -> Vec<f64>,
    retune: Option<fn(&mut C)>,
}

impl<C> Held<C> {
    pub fn new(circuit: C, play: fn(&mut C, u32), decision: fn(&mut C) -> Vec<f64>) -> Self {
        Self { circuit, play, decision, figures: |_| Vec::new(), retune: None }
    }

    pub fn reading(self, figures: fn(&mut C) -> Vec<f64>) -> Self {
        Self { figures, ..self }
    }

    pub fn retuned_by(self, retune: fn(&mut C)) -> Self {
        Self { retune: Some(retune), ..self }
    }
}

impl<C: Checkpoint> Subject for Held<C> {
    fn play(&mut self, round: u32) {
        (self.play)(&mut self.circuit, round);
    }

    fn decision(&mut self) -> Vec<f64> {
        (self.decision)(&mut self.circuit)
    }

    fn figures(&mut self) -> Vec<f64> {
        (self.figures)(&mut self.circuit)
    }

    fn retune(&mut self) -> bool {
        self.retune.map(|retune| retune(&mut self.circuit)).is_some()
    }

    fn saved_bytes(&self) -> usize {
        C::SAVED_BYTES
    }

    fn save(&mut self) -> Vec<u8> {
        save(&mut self.circuit)
    }

    fn restore(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.circuit.restore(bytes)
    }
}

pub fn widened<T: Scalar>(entries: &[T]) -> Vec<f64> {
    entries.iter().map(|&entry| entry.into()).collect()
}

pub fn set<T: Scalar, C: RegretMinimizer<N, Scalar = T>, const N: usize>(circuit: C) -> Held<C> {
    Held::new(
        circuit,
        |circuit, round| circuit.observe(&loss(round)).unwrap(),
        |circuit| widened(circuit.decide().as_slice()),
    )
}

pub fn bandit<T: Scalar, C: Bandit<N, Scalar = T>, const N: usize>(circuit: C) -> Held<C> {
    let play = |bandit: &mut C, round: u32| {
        let allowed = std::array::from_fn(|action| action != round as usize % (3 * N));
        if let Some(pick) = bandit.pick_among(round.wrapping_mul(2_654_435_761), &allowed) {
            bandit.report(pick, convert(loss::<f64, N>(round)[pick.action()] / 3.0 + 0.5)).unwrap();
        }
    };
    Held::new(circuit, play, |bandit| widened(bandit.distribution().as_slice()))
}

/// Each action's probability, or with `answer` that in the average, times its set's reach.
fn plans<T: Scalar>(game: &mut impl Game<Scalar = T>, answer: bool) -> Vec<f64> {
    // This starts a game that a `const fn` made.
    game.run(0);
    let strategy = |player| if answer { game.strategy(player) } else { game.current_strategy(player) };
    let sets = [Player::First, Player::Second].into_iter().flat_map(|player| strategy(player).infosets());
    sets.flat_map(|set| set.actions().map(move |action| action.1.into() * set.reach().into())).collect()
}

pub fn game<T: Scalar, C: Game<Scalar = T>>(circuit: C) -> Held<C> {
    let figures = |game: &mut C| {
        let totals = vec![game.iterations() as f64, game.value().into(), game.violation().into(), game.gap().into()];
        [totals, plans(game, true)].concat()
    };
    Held { circuit, play: |game, _| game.run(1), decision: |game| plans(game, false), figures, retune: None }
}

pub fn general<T: Scalar, C: GeneralGame<Scalar = T, Profile = [usize; 2]>>(circuit: C) -> Held<C> {
    let figures = |game: &mut C| {
        let found = [game.gap(), game.nash_gap(), game.value(1).unwrap(), game.joint([0, 1]).unwrap()];
        [vec![game.iterations() as f64], widened(&found)].concat()
    };
    let decision = |game: &mut C| [0, 1].map(|player| widened(game.decision(player).unwrap())).concat();
    Held { circuit, play: |game, _| game.run(1), decision, figures, retune: None }
}
