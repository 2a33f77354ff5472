//! Three bidders bid once, in secret, for one item. The highest bid wins, and a tie is drawn by lot.
//!
//! It finds a correlated equilibrium where the winner pays the highest bid, and one where the winner pays the second highest.

use circuit_core::{Error, GeneralGame, prelude::*};
use std::array::from_fn;

/// The bids are the whole numbers below this.
const BIDS: usize = 10;
/// What the item is worth to each bidder, as all of them know.
const WORTH: [f64; 3] = [9.0, 7.0, 4.0];

/// A bidder's profit, by the three bids.
type Profits = [[[f64; BIDS]; BIDS]; BIDS];

circuit! {
    struct Auction(profits: &[Profits; 3]) = general_game(swap(simplex(BIDS)), swap(simplex(BIDS)), swap(simplex(BIDS)), payoffs = profits);
}

/// The bid at this place, from the highest down.
fn bid_at(place: usize, mut bids: [usize; 3]) -> usize {
    bids.sort_unstable();
    bids[2 - place]
}

/// A bidder's chance of winning.
fn chance(bidder: usize, bids: [usize; 3]) -> f64 {
    let highest = bid_at(0, bids);
    f64::from(bids[bidder] == highest) / bids.iter().filter(|&&bid| bid == highest).count() as f64
}

/// Each bidder's profits, where the winner pays the bid at this place.
fn profits(place: usize) -> [Profits; 3] {
    let profit = |bidder: usize, bids: [usize; 3]| chance(bidder, bids) * (WORTH[bidder] - bid_at(place, bids) as f64);
    from_fn(|bidder| from_fn(|a| from_fn(|b| from_fn(|c| profit(bidder, [a, b, c])))))
}

/// The mean of some `figure` under the joint play.
fn mean(auction: &Auction, figure: impl Fn([usize; 3]) -> f64) -> f64 {
    let all_bids = (0..BIDS.pow(3)).map(|cell| [cell / BIDS / BIDS, cell / BIDS % BIDS, cell % BIDS]);
    all_bids.filter_map(|bids| Some(auction.joint(bids)? * figure(bids))).sum()
}

fn main() -> Result<(), Error> {
    for (place, rule) in ["First price", "Second price"].into_iter().enumerate() {
        let mut auction = Auction::try_boxed(&profits(place))?;
        let outcome = auction.run_until(1e-4, 1_000_000);
        println!("{rule}: a gap of {:.1e} after {} iterations", outcome.gap, outcome.iterations);
        for (bidder, worth) in WORTH.into_iter().enumerate() {
            let (bid, wins) = (mean(&auction, |bids| bids[bidder] as f64), mean(&auction, |bids| chance(bidder, bids)));
            let profit = auction.value(bidder).unwrap_or(f64::NAN);
            println!(
                "  to whom it is worth {worth}: bids {bid:.2}, wins {:.0}% of the time, and gains {profit:.2}",
                100.0 * wins
            );
        }
        println!("  the seller gets {:.2}", mean(&auction, |bids| bid_at(place, bids) as f64));
        println!("  a mediator might tell them to bid {:?}", auction.draw(0x9E37_79B9).unwrap_or_default());
    }
    Ok(())
}
