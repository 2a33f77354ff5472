//! Whether a construction's children run in sequence or in parallel. The bits are the same.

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
