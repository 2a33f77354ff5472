//! A random nesting as plain data, and random units for it.

use crate::support::model::{END, Set};
use crate::support::{Rng, random, rng};
use circuit_core::prelude::*;
use rand::RngExt;

pub type Vector = SVector<f64, 3>;

/// The sizes of the three coordinates, of the two rows of each construction, and of the losses.
pub struct Units {
    pub coordinates: Vector,
    pub rows: [f64; 2],
    pub loss: f64,
}

impl Units {
    pub const ONE: Self = Self { coordinates: Vector::new(1.0, 1.0, 1.0), rows: [1.0; 2], loss: 1.0 };

    pub fn random(seed: u64) -> Self {
        let mut rng = rng(seed + 1000);
        let mut size = || 1e6f64.powf([-1.0, 1.0, rng.random_range(-1.0..1.0)][rng.random_range(0..3)]);
        let coordinates = Vector::from_fn(|_, _| size());
        // A coefficient is a row's size over a coordinate's, and in `f32` has to stay below 1e12.
        // A loss's entries are likewise, and stay below 1e6.
        Self { coordinates, rows: [size(), size()].map(|row| row * 0.9), loss: size().min(1e6 * coordinates.min()) }
    }
}

/// Two rows `weights · x <= bound`.
pub type Rows = [(Vector, f64); 2];

/// A set of three coordinates. The first five kinds are written in place, so the library sees
/// their parts. The others hold sets that it knows only by their best responses.
#[derive(Clone, Debug)]
pub enum Plan {
    /// `intersect` on a box.
    Cuboid(Vector, Vector, Rows),
    /// `lagrangian` on a product of a segment and an interval.
    Prism(Vector, Rows),
    /// The hull of a boxed `Prism` and a point.
    Tent(Box<Plan>, Vector),
    /// The sum of a measured `Cuboid` and an image of a boxed `Prism` under an action.
    Sum(Box<Plan>, Box<Plan>, SMatrix<f64, 3, 5>),
    /// `intersect` on a hull of an ellipsoid and a point.
    Cone(Vector, Rows),
    Hull(Box<Plan>, Box<Plan>),
    Relaxed(Box<Plan>, Rows),
    Projected(Box<Plan>, Rows),
}

/// Rows that cut into a set, and leave some of it.
fn rows(rng: &mut Rng, set: &Set) -> Rows {
    let mut vertex = || Vector::from_vec(set.minimize(&[0.0; 3], random::<3, 1>(rng).as_slice()).unwrap());
    let inside = (vertex() + vertex() + vertex()) / 3.0;
    [(); 2].map(|()| {
        let mut weights: Vector = random(rng);
        weights[rng.random_range(0..3)] *= f64::from(rng.random_range(0..2));
        (weights, weights.dot(&inside) + rng.random_range(0.01..0.1))
    })
}

fn image<const C: usize>(set: Set, matrix: &SMatrix<f64, 3, C>) -> Set {
    Set::Image(Box::new(set), matrix.row_iter().map(|row| row.iter().copied().collect()).collect(), vec![0.0; 3])
}

impl Plan {
    pub fn random(seed: u64) -> Self {
        Self::of_kind(&mut rng(seed), seed % 8)
    }

    fn of_kind(rng: &mut Rng, kind: u64) -> Self {
        let (u, v, none): (Vector, Vector, Rows) = (random(rng), random(rng), [(Vector::zeros(), 1.0); 2]);
        let child = |rng: &mut Rng, kinds: std::ops::Range<u64>| {
            let kind = rng.random_range(kinds);
            Box::new(Self::of_kind(rng, kind))
        };
        let mut plan = match kind {
            0 => Self::Cuboid(u, u + v.abs().add_scalar(0.1), none),
            1 => Self::Prism(u, none),
            2 => Self::Tent(child(rng, 1..2), u),
            3 => Self::Sum(child(rng, 0..1), child(rng, 1..2), random(rng) * 0.5),
            4 => Self::Cone(u * 1.5, none),
            5 => Self::Hull(child(rng, 0..5), child(rng, 0..5)),
            6 => Self::Relaxed(child(rng, 0..4), none),
            _ => Self::Projected(child(rng, 0..3), none),
        };
        let cut = rows(rng, &plan.set());
        if let Self::Cuboid(.., own)
        | Self::Prism(_, own)
        | Self::Cone(_, own)
        | Self::Relaxed(_, own)
        | Self::Projected(_, own) = &mut plan
        {
            *own = cut;
        }
        plan
    }

    /// Whether single decisions may lie outside the set.
    pub fn is_relaxed(&self) -> bool {
        match self {
            Self::Cuboid(..) | Self::Cone(..) => false,
            Self::Hull(a, b) => a.is_relaxed() || b.is_relaxed(),
            Self::Projected(child, _) => child.is_relaxed(),
            _ => true,
        }
    }

    pub fn set(&self) -> Set {
        let cut = |set: Set, rows: &Rows| {
            Set::Cut(
                Box::new(set),
                rows.iter().map(|(weights, bound)| (weights.as_slice().to_vec(), *bound, false)).collect(),
            )
        };
        match self {
            Self::Cuboid(low, high, rows) => cut(Set::Cuboid(low.as_slice().into(), high.as_slice().into()), rows),
            Self::Prism(u, rows) => {
                let segment = Set::Hull(vec![Set::point(&[u[0], 1.0]), Set::point(&[1.0, u[1]])]);
                cut(Set::Product(vec![segment, Set::Cuboid(vec![u[2] - 1.0], vec![u[2]])]), rows)
            }
            Self::Tent(prism, top) => Set::Hull(vec![prism.set(), Set::point(top.as_slice())]),
            Self::Sum(cuboid, prism, matrix) => {
                Set::Minkowski(vec![cuboid.set(), image(Set::Infoset(vec![prism.set(), END]), matrix)])
            }
            Self::Cone(tip, rows) => cut(Set::Hull(vec![Set::Ball(3, 0.5), Set::point(tip.as_slice())]), rows),
            Self::Hull(a, b) => Set::Hull(vec![a.set(), b.set()]),
            Self::Relaxed(child, rows) | Self::Projected(child, rows) => cut(child.set(), rows),
        }
    }
}
