use circuit_core::prelude::*;

circuit! {
    struct Broken(cap: f64) = intersect(simplx(3), x[0] <= cap);
    struct Game = game("nowhere/kuhn.efg");
    struct Inner = ball(2, -1);
    struct Outer = hull(Inner, simplex(2));
}

static GAME: Game = Game::new();

fn main() -> Result<(), circuit_core::Error> {
    let mut broken = Broken::try_new(0.5)?;
    let decision: SVector<f64, 3> = *broken.decide();
    broken.observe(&decision)?;
    println!("{} {:?} {}", Broken::DIM, Broken::boxed(0.5), broken.decide()[0]);

    let mut game = GAME.clone();
    game.run(10);
    println!("{} {:?}", game.gap(), game.probability(Player::First, 1, "Bet"));

    Outer::default().observe(&SVector::from([1.0, 2.0]))?;
    circuit!(product(Inner, hul(simplex(2)))).observe(&SVector::from([1.0; 4]))
}
