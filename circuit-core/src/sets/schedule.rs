//! Whether a construction's children run in sequence or in parallel. The bits are the same.

use crate::node::Pass;

/// A way to run one job on each of two values.
pub trait Schedule<A: ?Sized, B: ?Sized>: Clone {
    /// Runs both jobs, and returns both results.
    fn join<R: Send>(
        a: &mut A,
        b: &mut B,
        on_a: impl FnOnce(&mut A) -> R + Send,
        on_b: impl FnOnce(&mut B) -> R + Send,
    ) -> (R, R);
}

/// Sends `$pass` through two children: by the schedule when learning, and in order otherwise,
/// so that the first refusal stops the rest.
macro_rules! observe_both {
    ($S:ty, $pass:ident, $a:expr => $($on_a:expr),+; $b:expr => $($on_b:expr),+) => {
        if $crate::sets::schedule::learns($pass) {
            <$S>::join(
                $a,
                $b,
                |a| a.observe($($on_a,)+ &mut $crate::node::Learn),
                |b| b.observe($($on_b,)+ &mut $crate::node::Learn),
            )
        } else {
            (($a).observe($($on_a,)+ $pass), ($b).observe($($on_b,)+ $pass))
        }
    };
}
pub(crate) use observe_both;

/// Whether `pass` is the one in which the library's parts learn.
#[inline(always)]
pub fn learns<P: Pass>(_pass: &P) -> bool {
    P::LEARNS
}

/// One after the other, on the caller's thread.
#[derive(Clone)]
pub struct Sequential;

impl<A: ?Sized, B: ?Sized> Schedule<A, B> for Sequential {
    #[inline(always)]
    fn join<R: Send>(
        a: &mut A,
        b: &mut B,
        on_a: impl FnOnce(&mut A) -> R + Send,
        on_b: impl FnOnce(&mut B) -> R + Send,
    ) -> (R, R) {
        (on_a(a), on_b(b))
    }
}

/// Both at once, in rayon's current thread pool.
#[cfg(feature = "rayon")]
#[derive(Clone)]
pub struct Parallel;

#[cfg(feature = "rayon")]
impl<A: Send + ?Sized, B: Send + ?Sized> Schedule<A, B> for Parallel {
    fn join<R: Send>(
        a: &mut A,
        b: &mut B,
        on_a: impl FnOnce(&mut A) -> R + Send,
        on_b: impl FnOnce(&mut B) -> R + Send,
    ) -> (R, R) {
        rayon::join(|| on_a(a), || on_b(b))
    }
}
