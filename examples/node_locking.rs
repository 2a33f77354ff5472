//! Node locking: fix how often the jack bluffs in Kuhn poker, and see the rest of the play adapt.

use circuit_core::{Error, prelude::*};

circuit! {
    struct Locked(bluff: f64) = game("games/kuhn.efg", first = lagrangian(_, prob("J", "Bet") == bluff));
}

fn main() -> Result<(), Error> {
    println!("jack bluffs  king bets  queen calls  opponent's queen calls  value");
    for bluff in [0.0, 0.1, 0.2, 1.0 / 3.0, 0.5, 1.0] {
        let mut game = Locked::try_new(bluff)?;
        game.run_until(1e-7, 100_000);
        let [king, queen, reply] = [(Player::First, "K"), (Player::First, "Q pb"), (Player::Second, "Q b")]
            .map(|(player, infoset)| game.probability(player, infoset, "Bet").expect("a label of the file"));
        println!("{bluff:11.3}  {king:9.3}  {queen:11.3}  {reply:22.3}  {:.4}", game.value());
    }
    println!("\nUp to a third, more value bets with the king balance the bluffs. Past it, they cost.");
    Ok(())
}
