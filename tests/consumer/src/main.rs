//! The macro in hostile surroundings.

use facade::{compile, Error, RegretMinimizer, SMatrix, SVector};

/// Every name that an expansion might lean on means something else here.
#[no_implicit_prelude]
pub mod shadowed {
    #![allow(dead_code, non_camel_case_types, unused_macros)]

    mod core {}
    mod std {}
    struct Ok;
    struct Err;
    struct Box;
    struct Clone;
    struct Default;
    type Result = ();
    const COLUMNS: [f64; 2] = [0.5, 0.5];

    macro_rules! panic {
        () => {};
    }

    ::facade::compile! {
        /// It has the name of a standard type.
        pub struct Option(node: f64, value: f64) = lagrangian(product(interval(node, 1), point(COLUMNS)), x[0] <= value);
        /// A game.
        pub struct Kuhn = game("../../games/kuhn.efg", first = intersect(_, prob(1, "Bet") <= 0.1));
    }
}

/// A private type inside a public circuit.
#[derive(Clone, Default)]
struct Still(SVector<f64, 2>);

impl RegretMinimizer<2> for Still {
    type Scalar = f64;

    fn decide(&mut self) -> &SVector<f64, 2> {
        &self.0
    }

    fn observe(&mut self, _: &SVector<f64, 2>) -> Result<(), Error> {
        Ok(())
    }
}

const SIZE: usize = 2;

compile! {
    /// Much of the language at once.
    pub struct Everything(step: f64, matrix: SMatrix<f64, 2, 2>, weights: &[f64; 2]) = hedge(step) on product(
        hull(Still, affine(simplex(SIZE), matrix, [0.123_456_789, 1 / 3])),
        intersect(minkowski(ball(2, 1), polytope([0, 1], [1, 0])), dot(weights, x) <= step, each(x) >= -1, iterations = 900),
        product(infoset(a => simplex(2), b); SIZE * 5),
    );
    /// A game with a user's type, and so without a gap.
    pub struct Blind = game(Still, simplex(2), [[1.5, 2], [3, 4]]);
}

macro_rules! define {
    ($visibility:vis $name:ident, $scalar:ty, $set:expr, $constraint:expr, $size:expr, $child:ty, $path:literal) => {
        compile!($visibility struct $name<$scalar> = product(lagrangian($set, $constraint), simplex($size), $child, treeplex($path, player = 1)););
    };
}

fn generic<const N: usize>() -> f64 {
    let (node, circuit) = (0.25, 2.0);
    #[allow(clippy::cast_precision_loss)]
    compile!(interval(node, circuit * N as f64)).decide()[0]
}

fn main() -> Result<(), Error> {
    define!(Local, f64, simplex(2), x[0] <= 0.5, 1 + 2, Still, "../../games/kuhn.efg");
    assert_eq!(Local::new().decide().len(), 2 + 3 + 2 + 13);

    let mut everything = Everything::try_boxed(0.5, SMatrix::identity(), &[1.0, 0.0])?;
    everything.observe(&SVector::repeat(1.0))?;
    assert!(everything.decide()[2] <= 0.5 + 1e-9);
    assert!((generic::<2>() - 2.125).abs() < 1e-12);
    assert!(shadowed::Option::try_new(2.0, 0.0).is_err());

    let (mut kuhn, mut blind) = (shadowed::Kuhn::new(), Blind::new());
    kuhn.run(200);
    blind.run(3);
    assert!(kuhn.gap() < 1e-3 && blind.iterations() == 3);
    println!("the consumer ran");
    Ok(())
}
