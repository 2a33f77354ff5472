//! Routes packets over a network of ten links, and sees only the delays of the links that each packet takes.
//!
//! One link becomes congested, and later another goes down for a while. With `--plot FILE.svg` it draws the delays over time.

#[path = "radio/plot.rs"]
mod plot;

use circuit_core::{Draw, Error, prelude::*};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};
use std::process::ExitCode;

const PACKETS: usize = 12_000;
const RUNS: u64 = 10;
const LINKS: usize = 10;
/// The link `a -> c`, and the link `d -> t`.
const CONGESTED: usize = 3;
const BROKEN: usize = 9;

circuit! {
    /// It learns from the links that it takes. Delays are in milliseconds.
    struct Router = bandit(
        maillard(memory = 1000) on paths(s -> a, s -> b, a -> b, a -> c, a -> d, b -> c, b -> d, c -> d, c -> t, d -> t),
        losses = 0..=60,
    );
    /// The same network, for a router that knows every link's mean delay.
    struct Network = paths(s -> a, s -> b, a -> b, a -> c, a -> d, b -> c, b -> d, c -> d, c -> t, d -> t);
}

/// Each link's mean delay for a packet.
fn mean_delays(packet: usize) -> SVector<f64, LINKS> {
    let mut delays = SVector::from([5.0, 12.0, 9.0, 6.0, 22.0, 16.0, 9.0, 10.0, 7.0, 6.0]);
    if packet >= 3000 {
        delays[CONGESTED] = 30.0;
    }
    delays
}

/// Which links are up.
fn links_up(packet: usize) -> [bool; LINKS] {
    std::array::from_fn(|link| link != BROKEN || !(6000..9000).contains(&packet))
}

/// The delay that each packet can expect on the route that the bandit picks.
fn learned(seed: u64) -> Result<Vec<f64>, Error> {
    let (mut router, mut rng) = (Router::new(), Rng::seed_from_u64(seed));
    let send = |packet: usize| {
        let pick = router.pick_among(rng.random(), &links_up(packet)).ok_or(Error::Refused("no route is up"))?;
        let means = mean_delays(packet);
        router.report(pick, pick.actions().map(|link| means[link] * rng.random_range(0.5..1.5)))?;
        Ok(pick.actions().map(|link| means[link]).sum())
    };
    (0..PACKETS).map(send).collect()
}

/// The same where each node forwards over any link that is up.
fn random(seed: u64) -> Result<Vec<f64>, Error> {
    let (mut network, mut rng) = (Network::new(), Rng::seed_from_u64(seed));
    let send = |packet: usize| loop {
        let route = network.draw(rng.random());
        if route.iter().zip(links_up(packet)).all(|(&taken, is_up)| is_up || taken == 0.0) {
            return Ok(route.dot(&mean_delays(packet)));
        }
    };
    (0..PACKETS).map(send).collect()
}

/// The same on the shortest route.
fn shortest(_: u64) -> Result<Vec<f64>, Error> {
    let send = |packet: usize| {
        let delays =
            mean_delays(packet).zip_map(&links_up(packet).into(), |delay, is_up| if is_up { delay } else { 1e9 });
        Ok(circuit_core::BestResponse::best_response(&mut Network::new(), &delays, &mut SVector::zeros()))
    };
    (0..PACKETS).map(send).collect()
}

/// Each packet's delay, over all the runs.
fn mean(run: fn(u64) -> Result<Vec<f64>, Error>) -> Result<Vec<f64>, Error> {
    let runs = (0..RUNS).map(run).collect::<Result<Vec<_>, _>>()?;
    Ok((0..PACKETS).map(|packet| runs.iter().map(|run| run[packet]).sum::<f64>() / RUNS as f64).collect())
}

fn compare(plot: Option<&String>) -> Result<(), Box<dyn std::error::Error>> {
    let traces =
        [("a random route", mean(random)?), ("the shortest route", mean(shortest)?), ("the bandit", mean(learned)?)];
    for (name, delays) in &traces {
        println!("{name:20}takes {:.1} ms", delays.iter().sum::<f64>() / PACKETS as f64);
    }
    let names =
        ["A link is congested from packet 3,000, and another is down from 6,000 to 9,000", "packet", "delay, ms"];
    plot.map_or(Ok(()), |path| plot::draw(path, names, &traces).map_err(|error| format!("{path}: {error}").into()))
}

fn main() -> ExitCode {
    let result = match &Vec::from_iter(std::env::args().skip(1))[..] {
        [] => compare(None),
        [flag, path] if flag == "--plot" => compare(Some(path)),
        _ => Err("usage: routing [--plot FILE.svg]".into()),
    };
    result.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
