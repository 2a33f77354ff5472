//! The picks of bandits on circuits: their actions, their refusals, and their bytes.

use crate::checkpoints::subject::save;
use crate::support::{assert_all_close, rng};
use circuit_core::{CheckpointError, Error, PathPick, Pick, ProductPick, StartAt, SubsetPick, prelude::*};
use rand::RngExt;

circuit! {
    struct Knobs<f32> = bandit(product(simplex(3), simplex(2)), losses = 0..=10);
    struct Swapped<f32> = bandit(product(simplex(2), simplex(3)));
    struct Channels = bandit(subsets(5, 2));
    struct Route = bandit(paths(s -> a, s -> b, a -> b, a -> t, b -> t));
}

#[test]
fn picks_come_as_often_as_the_distribution_says() {
    let (mut knobs, mut channels, mut route, mut rng) = (Knobs::new(), Channels::new(), Route::new(), rng(0));
    knobs.start_at(&[0.5, 0.2, 0.3, 0.9, 0.1].into(), 100).unwrap();
    channels.start_at(&[1.0, 0.1, 0.2, 0.3, 0.4].into(), 100).unwrap();
    route.start_at(&[0.7, 0.3, 0.2, 0.5, 0.5].into(), 100).unwrap();
    let mut counts = [[0.0; 5]; 3];
    for random in (0..4000).map(|_| rng.random()) {
        let ([a, b], path) = (knobs.pick(random).actions(), Vec::from_iter(route.pick(random).actions()));
        assert!([&[0, 3][..], &[1, 4], &[0, 2, 4]].contains(&&path[..]));
        for (counts, drawn) in counts.iter_mut().zip([&[a, 3 + b][..], &channels.pick(random).actions(), &path]) {
            drawn.iter().for_each(|&at| counts[at] += 1.0 / 4000.0);
        }
    }
    let expected = [[0.5, 0.2, 0.3, 0.9, 0.1], [1.0, 0.1, 0.2, 0.3, 0.4], [0.7, 0.3, 0.2, 0.5, 0.5]];
    assert_all_close(counts.as_flattened(), expected.as_flattened(), 0.03);
    assert_all_close(
        &[knobs.distribution().cast(), channels.distribution(), route.distribution()].map(<[f64; 5]>::from).concat(),
        expected.as_flattened(),
        1e-5,
    );
}

#[test]
fn a_mask_that_leaves_no_choice_gives_no_pick() {
    assert!(Knobs::new().pick_among(0, &[true, true, true, false, false]).is_none());
    assert!(Channels::new().pick_among(0, &[false, false, true, false, false]).is_none());
    assert_eq!(Channels::new().pick_among(0, &[false, true, false, false, true]).unwrap().actions(), [1, 4]);
    assert!(Route::new().pick_among(0, &[true, false, true, false, false]).is_none());
    // The first edge is open, but leads nowhere.
    assert_all_close(
        Route::new().distribution_among(&[true, true, false, false, true]).unwrap().as_slice(),
        &[0.0, 1.0, 0.0, 0.0, 1.0],
        1e-12,
    );
}

#[test]
fn a_wrong_report_changes_nothing() {
    let (mut knobs, mut channels, mut route) = (Knobs::new(), Channels::new(), Route::new());
    let before = [save(&mut knobs), save(&mut channels), save(&mut route)];
    let (setting, items, path) = (knobs.pick(1), channels.pick(1), route.pick(1));
    assert_eq!(knobs.report(setting, 11.0), Err(Error::LossOutOfRange));
    assert!(knobs.report(Swapped::new().pick(1), 1.0).unwrap_err().to_string().contains("another shape"));
    assert_eq!(channels.report(items, [0.5, f64::NAN]), Err(Error::NonFiniteLoss { index: items.actions()[1] }));
    for count in [0, path.actions().len() - 1, path.actions().len() + 1, 9] {
        assert!(route.report(path, vec![0.5; count]).unwrap_err().to_string().contains("one loss for each edge"));
    }
    let other = circuit!(bandit(paths(s -> a, a -> b, s -> b, a -> t, b -> t))).pick(1);
    assert!(route.report(other, other.actions().map(|_| 0.5)).is_err());
    assert_eq!([save(&mut knobs), save(&mut channels), save(&mut route)], before);
}

/// The samples are in `tests/checkpoints/picks`, and `WRITE_FIXTURES` adds those that are missing.
#[test]
fn a_stored_pick_is_the_same_and_a_damaged_one_is_refused() {
    macro_rules! check {
        ($name:literal, $Pick:ty, $pick:expr) => {{
            let (pick, mut bytes) = ($pick, [0; <$Pick>::SAVED_BYTES]);
            assert_eq!(pick.save(&mut bytes[1..]), Err(Error::Checkpoint(CheckpointError::ShortBuffer)));
            assert_eq!(pick.save(&mut bytes), Ok(bytes.len()));
            let path = crate::checkpoints::fixtures::folder("picks").join(concat!($name, ".bin"));
            if std::env::var_os("WRITE_FIXTURES").is_some() && !path.exists() {
                std::fs::write(&path, bytes).unwrap();
            }
            assert_eq!(<$Pick>::from_bytes(&std::fs::read(path).unwrap()), Ok(pick));
            assert_eq!(serde_json::from_str::<$Pick>(&serde_json::to_string(&pick).unwrap()).unwrap(), pick);
            for at in 0..bytes.len() {
                let mut damaged = bytes;
                damaged[at] ^= 1 << (at % 8);
                assert!(<$Pick>::from_bytes(&damaged).is_err() && <$Pick>::from_bytes(&bytes[..at]).is_err(), "{at}");
                assert!(serde_json::from_value::<$Pick>(damaged[..].into()).is_err());
            }
            assert!(serde_json::from_value::<$Pick>(vec![0; 1000].into()).is_err());
            bytes
        }};
    }
    check!("one", Pick<f64, 1>, circuit!(bandit(simplex(1))).pick(7));
    check!("path", PathPick<f64, 5, 3>, Route::new().pick_among(7, &[true, false, false, true, true]).unwrap());
    let product = check!("product", ProductPick<f32, 5, 2>, Knobs::new().pick(7));
    let subset = check!("subset", SubsetPick<f64, 5, 2>, Channels::new().pick_among(7, &[true, false, false, true, false]).unwrap());
    let other_shape = Some(Error::Checkpoint(CheckpointError::OtherShape));
    assert_eq!(
        [SubsetPick::<f32, 5, 2>::from_bytes(&product).err(), SubsetPick::<f64, 6, 2>::from_bytes(&subset).err()],
        [other_shape; 2]
    );
}

#[test]
fn a_stored_pick_is_reported_after_a_reboot_as_it_would_have_been() {
    let (mut route, mut rebooted, mut bytes) = (Route::new(), Route::new(), [0; PathPick::<f64, 5, 3>::SAVED_BYTES]);
    for random in 0..20 {
        let pick = route.pick(random);
        route.report(pick, pick.actions().map(|edge| edge as f64 / 5.0)).unwrap();
    }
    let pick = route.pick(99);
    pick.save(&mut bytes).and_then(|_| circuit_core::Checkpoint::restore(&mut rebooted, &save(&mut route))).unwrap();
    route.report(pick, pick.actions().map(|_| 1.0)).unwrap();
    rebooted.report(PathPick::from_bytes(&bytes).unwrap(), pick.actions().map(|_| 1.0)).unwrap();
    assert_all_close(rebooted.distribution().as_slice(), route.distribution().as_slice(), 1e-12);
}
