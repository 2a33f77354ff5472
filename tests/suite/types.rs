//! Sizes, auto traits, `const fn new`, and memory on the stack.

use circuit_core::prelude::*;
use static_assertions::{assert_impl_all, assert_not_impl_any, const_assert, const_assert_eq};
use std::fmt::Debug;
use std::sync::Mutex;

circuit! {
    struct X<f32> = rm+ on simplex(2);
    struct Y<f32> = ogd on interval(0.0, 1.0);
    struct Headline<f32> = hull(rm+ on simplex(3), product(X, Y));
    struct Mix<f32>(cap: f32) = intersect(hedge on simplex(8), sum(x[0..3]) <= cap);
    struct Relaxed(cap: f64) = lagrangian(simplex(3), x[0] <= cap);
    struct Many<f32> = product(Y; 1000);
    struct Image<f32> = affine(simplex(2), [[1; 2]; 4]);
    struct Leduc<f32> = game("games/leduc.efg");
}

circuit!(struct Later<f32> = product(X = const { X::new() }, simplex(2)););

assert_impl_all!(Headline: Clone, Debug, Default, Send, Sync, Unpin);
assert_impl_all!(Leduc: Clone, Debug, Default, Send, Sync);
assert_impl_all!(Mix: Clone, Debug, Send, Sync);
assert_impl_all!(circuit_core::Error: core::error::Error, Copy, Send, Sync);
assert_not_impl_any!(Mix: Default);

// Regrets and plays, a decision unless that is the play, and the root's limit on losses and its stage.
const_assert_eq!(size_of::<X>(), 4 * (2 * 2 + 2));
const_assert_eq!(size_of::<Image>(), 4 * (2 * 2 + 4 + 2));
const_assert_eq!(size_of::<Many>(), 1000 * (size_of::<Y>() + 4) + 8);
const_assert!(size_of::<Headline>() <= 128);
const_assert!(size_of::<Leduc>() <= 55 * 1024);
const_assert!(!std::mem::needs_drop::<Mix>());

#[test]
fn circuits_live_in_statics() {
    static HEADLINE: Mutex<Headline> = Mutex::new(Headline::new());
    static RELAXED: Mutex<Relaxed> = Mutex::new(Relaxed::new(0.2));
    static LATER: Mutex<Later> = Mutex::new(Later::new());
    static LEDUC: Mutex<Leduc> = Mutex::new(Leduc::new());
    assert_eq!(HEADLINE.lock().unwrap().decide(), Headline::try_new().unwrap().decide());
    assert_eq!(RELAXED.lock().unwrap().decide(), Relaxed::boxed(0.2).decide());
    assert_eq!(*LATER.lock().unwrap().decide(), SVector::<f32, 4>::repeat(0.5));
    assert_eq!(LEDUC.lock().unwrap().gap(), Leduc::boxed().gap());
}

#[test]
fn the_trait_can_be_an_object() {
    let learners: [&mut dyn RegretMinimizer<2, Scalar = f32>; 2] = [&mut X::new(), &mut circuit!(<f32> product(Y, Y))];
    assert!(learners.into_iter().all(|learner| learner.decide()[0] == 0.5));
}
