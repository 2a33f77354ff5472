//! Games: the paper's derivation of CFR, convergence, and the ways to run and read one.

use crate::support::textbook::{KuhnCfr, Learner, Rule};
use crate::support::{assert_all_close, assert_close, kuhn_matrix, random, rng};
use circuit_core::{Error, LinearOperator, Stop, prelude::*};

macro_rules! derives_cfr {
    ($($name:ident: [$($learner:tt)*] [$($named:tt)*] $rule:expr, $power:literal;)*) => {$(
        #[test]
        fn $name() {
            let matrix = kuhn_matrix();
            let mut file = circuit!($($learner)* game("../games/kuhn.efg"));
            let mut infosets = circuit!($($learner)* game(
                product(infoset(pass => infoset(fold, call), bet); 3),
                product(infoset(pass, bet); 6),
                matrix,
            ));
            // The paper's construction, with each card's sets embedded among all twelve coordinates.
            let place = |card: usize| SMatrix::<f64, 12, 4>::from_fn(|row, column| f64::from(row == 4 * card + column));
            circuit! {
                struct Card = $($named)* on hull(
                    affine(hull(point([1, 0]), point([0, 1])), [[0, 0], [0, 0], [1, 0], [0, 1]], [1, 0, 0, 0]),
                    point([0, 1, 0, 0]),
                );
                struct Reply = $($named)* on hull(point([1, 0]), point([0, 1]));
            }
            let (jack, queen, king) = (place(0), place(1), place(2));
            let mut hulls = circuit!(game(
                minkowski(affine(Card, jack), affine(Card, queen), affine(Card, king, [0; 12])),
                product(Reply; 6),
                matrix,
            ));
            let mut textbook = KuhnCfr::new($rule, $power);
            file.run(40);
            infosets.run(40);
            hulls.run(40);
            textbook.run(40);

            let (x, y) = infosets.averages();
            assert_all_close(hulls.averages().0.as_slice(), x.as_slice(), 1e-9);
            assert_all_close(hulls.averages().1.as_slice(), y.as_slice(), 1e-9);
            for (card, name) in ["J", "Q", "K"].into_iter().enumerate() {
                for (player, history, plan, at) in
                    [(Player::First, "", x, 0), (Player::First, " pb", x, 2), (Player::Second, " p", y, 0), (Player::Second, " b", y, 2)]
                {
                    let (label, at) = (format!("{name}{history}"), 4 * card + at);
                    assert_close(plan[at + 1] / (plan[at] + plan[at + 1]), textbook.bet(&label), 1e-9);
                    assert_close(file.probability(player, label.as_str(), "Bet").unwrap(), textbook.bet(&label), 1e-9);
                }
            }
            assert_close(file.gap(), hulls.gap(), 1e-9);
        }
    )*};
}

// The learner is written twice, because a named type does not take a game's default.
derives_cfr! {
    four_kuhns_agree_under_cfr: [cfr on] [cfr] Rule::Rm, 0;
    four_kuhns_agree_under_cfr_plus: [cfr+ on] [cfr+] Rule::RmPlus, 1;
    four_kuhns_agree_under_dcfr: [dcfr on] [dcfr] Rule::Dcfr(1.5, 0.0), 2;
    four_kuhns_agree_under_pcfr_plus: [pcfr+ on] [pcfr+] Rule::Predictive(1.0), 2;
    four_kuhns_agree_under_sapcfr_plus: [sapcfr+ on] [sapcfr+] Rule::Predictive(1.0 / 3.0), 5;
    four_kuhns_agree_under_the_default: [] [pdcfr+] Rule::PdcfrPlus(1.7, 1.0 / 3.0), 5;
}

/// The figures are OpenSpiel's NashConv after 50 iterations of CFR+, on its own games.
#[test]
fn the_generated_games_are_the_standard_ones() {
    macro_rules! check {
        ($($file:literal $gap:literal)*) => {$(
            let mut game = circuit!(cfr+ on game($file));
            game.run(50);
            assert_close(game.gap() / $gap, 1.0, 1e-6);
        )*};
    }
    check!("../games/kuhn.efg" 0.005594501209 "../games/goofspiel4.efg" 0.037273714004);
    check!("../games/liars_dice4.efg" 0.017416660628 "../games/leduc.efg" 0.068242912989);
}

#[test]
fn the_committed_games_are_the_generator_s() {
    for name in ["kuhn", "kuhn3", "leduc", "liars_dice4", "goofspiel4"] {
        let committed = std::fs::read_to_string(format!("{}/../games/{name}.efg", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert!(committed.lines().eq(game_generator::by_name(name).unwrap().lines()), "{name}");
    }
}

#[test]
fn a_run_says_what_ended_it() {
    let (mut game, mut seen) = (circuit!(cfr on game("../games/kuhn.efg")), Vec::new());
    let outcome = game.run_until_with(1e-9, 95, |progress| seen.push(progress));
    assert_eq!((outcome.stop, outcome.iterations, outcome.gap), (Stop::Limit, 95, game.gap()));
    assert!(seen.len() > 5 && seen.is_sorted_by_key(|progress| progress.iterations));
    let outcome = game.run_until(1e-2, 1_000_000);
    assert!(outcome.stop == Stop::Target && outcome.gap <= 1e-2 && outcome.iterations == game.iterations());
}

#[test]
fn measuring_does_not_disturb_a_run() {
    let mut watched = circuit!(game("../games/kuhn.efg", first = intersect(_, prob(1, "Bet") >= 0.6)));
    let mut unwatched = watched.clone();
    watched.run_until(0.0, 100);
    unwatched.run(watched.iterations());
    assert_eq!(watched.averages(), unwatched.averages());
}

#[test]
fn strategies_are_found_by_number_label_or_position() {
    let mut game = circuit!(sapcfr+ on game("../games/kuhn.efg"));
    assert_eq!(game.probability(Player::First, 1, "Bet"), Some(0.5));
    game.run(500);
    assert_close(game.probability(Player::Second, "Q b", "Bet").unwrap(), 1.0 / 3.0, 1e-6);
    assert_eq!(game.probability(Player::First, 5, 2), game.probability(Player::First, "K", "Bet"));
    assert_eq!([game.probability(Player::First, 7, 1), game.probability(Player::First, 1, "Fold")], [None; 2]);
    assert_eq!([game.probability(Player::First, 1, 0), game.probability(Player::First, -1, 1)], [None; 2]);
    assert_eq!(game.current_strategy(Player::Second).infosets().count(), 6);
    assert!(format!("{:.2}", game.strategy(Player::Second)).contains("\n4 K b: Pass 0.00, Bet 1.00\n"));
}

#[test]
fn updates_and_averaging_can_be_overridden() {
    let matrix = random::<3, 4>(&mut rng(3));
    let mut game = circuit!(rm+ on game(simplex(3), simplex(4), matrix, updates = simultaneous, averaging = 3));
    let (mut x, mut y, mut sum) =
        (Learner::new(Rule::RmPlus, 3), Learner::new(Rule::RmPlus, 4), SVector::<f64, 3>::zeros());
    for t in 1..=600 {
        let (first, second) = (SVector::<f64, 3>::from_row_slice(&x.play), SVector::<f64, 4>::from_row_slice(&y.play));
        sum += first * f64::from(t).powi(3);
        x.observe((-matrix * second).as_slice());
        y.observe((matrix.transpose() * first).as_slice());
    }
    game.run(600);
    assert_all_close(game.averages().0.as_slice(), (sum / sum.sum()).as_slice(), 1e-9);
}

#[test]
fn the_mildest_learner_sets_the_averaging() {
    let matrix = random::<3, 3>(&mut rng(4));
    let mut implied = circuit!(game(prm+ on simplex(3), rm+ on simplex(3), matrix));
    let mut stated = circuit!(game(prm+ on simplex(3), rm+ on simplex(3), matrix, averaging = 1));
    implied.run(20);
    stated.run(20);
    assert_eq!(implied.averages(), stated.averages());
}

#[test]
fn a_wide_matrix_game_reaches_its_saddle_point() {
    let matrix = random::<45, 37>(&mut rng(5));
    let mut game = circuit!(game(simplex(45), simplex(37), matrix));
    assert_eq!(game.run_until(1e-5, 100_000).stop, Stop::Target);
    let (x, y) = game.averages();
    let (gap, value) = ((matrix * y).max() - (matrix.transpose() * x).min(), x.dot(&(matrix * y)));
    assert_close(game.gap(), gap, 1e-12);
    assert_close(game.value(), value, 1e-12);
}

/// Matching pennies with a stake on heads, which may be NaN.
#[derive(Clone)]
struct Pennies(f64);

impl LinearOperator<f64, 2, 2> for Pennies {
    fn apply(&self, y: &SVector<f64, 2>, product: &mut SVector<f64, 2>) {
        *product = [self.0 * y[0] - y[1], y[1] - y[0]].into();
    }

    fn apply_transpose(&self, x: &SVector<f64, 2>, product: &mut SVector<f64, 2>) {
        self.apply(x, product);
    }
}

#[test]
fn an_operator_serves_as_the_payoff_and_its_nan_stops_the_run() {
    circuit!(struct Match(stake: f64) = sapcfr+ on game(simplex(2), simplex(2), operator(Pennies = Pennies(stake))););
    let mut game = Match::new(3.0);
    game.run(1000);
    assert_close(game.value(), 1.0 / 3.0, 1e-9);
    assert_close(game.probability(Player::First, 1, 1).unwrap(), 1.0 / 3.0, 1e-6);

    let (mut broken, error) = (Match::new(f64::NAN), Error::NonFiniteLoss { index: 0 });
    assert_eq!(broken.run_until(1e-3, 100).stop, Stop::Refused(error));
    assert_eq!((broken.error(), broken.iterations(), broken.gap()), (Some(error), 0, f64::INFINITY));
}

#[test]
fn boxes_and_balls_are_solved_in_hundreds_of_iterations_by_default() {
    for (seed, unit) in [(0, 1.0), (1, 1e-6), (2, 1e6)] {
        let mut rng = rng(seed);
        let payoffs: [[f64; 8]; 6] = std::array::from_fn(|_| (unit * random::<8, 1>(&mut rng)).into());
        let target = 1e-4 * unit;
        let outcomes = [
            circuit!(game(box([-0.5; 6], [1; 6]), simplex(8), payoffs)).run_until(target, 2000),
            circuit!(game(ball(6, 1), simplex(8), payoffs, updates = simultaneous)).run_until(target, 2000),
            circuit!(game(lagrangian(box([0; 6], [1; 6]), sum(x) == 2), simplex(8), payoffs)).run_until(target, 2000),
        ];
        assert!(outcomes.iter().all(|outcome| outcome.stop == Stop::Target), "{outcomes:?}");
    }
}

#[test]
fn the_regrets_bound_the_gap_only_under_simultaneous_updates() {
    const PAYOFFS: [[f64; 3]; 3] = [[3.0, 2.0, -1.0], [2.0, 0.0, 3.0], [1.0, 3.0, 1.0]];
    /// Both players' regrets for each round, in ten iterations of the textbook's `pdcfr+` with the weights t⁵.
    fn regrets(alternates: bool) -> f64 {
        let matrix = circuit_core::nalgebra::Matrix3::from(PAYOFFS).transpose();
        let (mut players, mut regrets) =
            ([0, 1].map(|_| Learner::new(Rule::PdcfrPlus(1.7, 1.0 / 3.0), 3)), [SVector::<f64, 3>::zeros(); 2]);
        let weights = (1..=10).map(|t| f64::from(t).powi(5));
        for weight in weights.clone() {
            let old = SVector::<f64, 3>::from_row_slice(&players[0].play);
            for player in 0..2 {
                let plays = players.each_ref().map(|player| SVector::<f64, 3>::from_row_slice(&player.play));
                let loss = if player == 0 {
                    -matrix * plays[1]
                } else {
                    matrix.tr_mul(if alternates { &plays[0] } else { &old })
                };
                regrets[player] += (-loss).add_scalar(loss.dot(&plays[player])) * weight;
                players[player].observe(loss.as_slice());
            }
        }
        (regrets[0].max() + regrets[1].max()) / weights.sum::<f64>()
    }
    let mut together = circuit!(game(simplex(3), simplex(3), PAYOFFS, updates = simultaneous));
    let mut in_turn = circuit!(game(simplex(3), simplex(3), PAYOFFS));
    together.run(10);
    in_turn.run(10);
    assert_close(together.gap(), regrets(false), 1e-12);
    assert_all_close(&[in_turn.gap(), regrets(true)], &[0.229, 0.172], 1e-3);
}
