//! The methods of generated circuits. They are inherent, so that they need no import and can keep
//! a user's private types out of a public circuit's interface.
//!
//! A `for<'deferred>` bound is checked where the method is used. So a circuit still compiles when
//! a user's type in it gives no best response.

/// The traits and methods of a circuit whose root node is `$Root`.
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_minimizer_api {
    ($name:ident [$($size:ident)*] $T:ty, $Root:ty, $N:tt) => {
        #[allow(dead_code)]
        impl<$(const $size: usize),*> $name<$($size),*> {
            /// The number of coordinates.
            pub const DIM: usize = $N;

            /// The largest magnitude of a loss entry that `observe` accepts.
            pub fn loss_limit(&mut self) -> $T {
                self.0.loss_limit()
            }

            /// The largest constraint violation at a point, such as the average decision. It is
            /// infinite if the point is not finite.
            ///
            /// Inside `hull`, `minkowski` or `affine` a point says nothing of the parts. There it
            /// is taken for the present decision if it equals that, and otherwise for the average.
            pub fn violation(&mut self, point: &$crate::SVector<$T, $N>) -> $T {
                self.0.violation(point.as_slice())
            }

            /// How many projections have run out of iterations. Their decisions were feasible,
            /// but perhaps not the nearest feasible points.
            #[must_use]
            pub fn stalls(&self) -> u64 {
                $crate::__private::stalls::<$T>(&self.0.root)
            }

            /// A decision with the labels of its information sets and actions.
            #[must_use]
            pub fn strategy(decision: &$crate::SVector<$T, $N>) -> $crate::Strategy<'_, $T> {
                $crate::__private::strategy::<$T, $Root>(decision.as_slice())
            }

            /// The coordinate of the sequence that ends in this action, if exactly one does.
            #[must_use]
            pub fn index(infoset: impl $crate::Key, action: impl $crate::Key) -> $crate::__private::Option<usize> {
                $crate::__private::strategy::<$T, $Root>(&[]).infoset(infoset)?.index(action)
            }
        }

        impl<$(const $size: usize),*> $crate::RegretMinimizer<$N> for $name<$($size),*> {
            type Scalar = $T;

            #[inline]
            fn decide(&mut self) -> &$crate::SVector<$T, $N> {
                self.0.decide()
            }

            #[inline]
            fn observe(&mut self, loss: &$crate::SVector<$T, $N>) -> $crate::__private::Result<(), $crate::Error> {
                self.0.observe(loss, |_| ())
            }

            #[inline]
            fn __observe_with(
                &mut self,
                loss: &$crate::SVector<$T, $N>,
                judged: impl ::core::ops::FnOnce(&[$T]),
            ) -> $crate::__private::Result<(), $crate::Error> {
                self.0.observe(loss, judged)
            }

            #[inline]
            fn __checks_losses() -> bool {
                true
            }

            #[inline]
            fn __begin_average(&mut self, power: u32) {
                self.0.track($crate::__private::Track::Begin(power));
            }

            #[inline]
            fn check(&mut self, loss: &$crate::SVector<$T, $N>) -> $crate::__private::Result<(), $crate::Error> {
                self.0.check(loss.as_slice())
            }
        }

        impl<$(const $size: usize),*> $crate::Draw<$N> for $name<$($size),*> {
            #[inline]
            fn draw(&mut self, random: u32) -> $crate::SVector<$T, $N> {
                self.0.draw(random)
            }
        }

        impl<$(const $size: usize),*> $crate::BestResponse<$N> for $name<$($size),*>
        where
            for<'deferred> $Root: $crate::__private::Geometry<$T>,
        {
            #[inline]
            fn best_response(
                &mut self,
                loss: &$crate::SVector<$T, $N>,
                response: &mut $crate::SVector<$T, $N>,
            ) -> $T {
                self.0.respond(loss.as_slice(), response.as_mut_slice())
            }
        }

        impl<$(const $size: usize),*> $crate::Prices<&$crate::SVector<$T, $N>> for $name<$($size),*>
        where
            for<'deferred> $Root: $crate::__private::Geometry<$T>,
        {
            type Scalar = $T;

            #[inline]
            fn prices(&mut self, loss: &$crate::SVector<$T, $N>, prices: &mut [$T]) -> $crate::__private::Result<usize, $crate::Error> {
                self.0.prices(loss.as_slice(), prices)
            }
        }

        impl<$(const $size: usize),*> $crate::StartAt<$N> for $name<$($size),*>
        where
            for<'deferred> $Root: $crate::__private::Startable,
        {
            type Scalar = $T;

            #[inline]
            fn start_at(&mut self, point: &$crate::SVector<$T, $N>, age: u64) -> $crate::__private::Result<(), $crate::Error> {
                self.0.start_at(point.as_slice(), age)
            }
        }

        #[doc(hidden)]
        impl<$(const $size: usize),*> $crate::__private::Startable for $name<$($size),*> where
            for<'deferred> $Root: $crate::__private::Startable
        {
        }

        impl<$(const $size: usize),*> $crate::__private::fmt::Debug for $name<$($size),*> {
            #[inline]
            fn fmt(&self, f: &mut $crate::__private::fmt::Formatter<'_>) -> $crate::__private::fmt::Result {
                let mut fields = f.debug_struct(Self::__NAME);
                if let $crate::__private::Option::Some(decision) = self.0.known_decision() {
                    fields.field("decision", &decision);
                }
                fields.finish_non_exhaustive()
            }
        }

        #[doc(hidden)]
        impl<$(const $size: usize),*> $crate::__private::Node<$T> for $name<$($size),*> {
            #[inline]
            fn decide<const ADD: bool>(&mut self, scale: $T, out: &mut [$T]) {
                $crate::__private::Node::decide::<ADD>(&mut self.0.root, scale, out);
            }
            #[inline]
            fn observe(&mut self, loss: &[$T]) -> $T {
                $crate::__private::Node::observe(&mut self.0.root, loss)
            }
            #[inline]
            fn draw(&mut self, random: u32, out: &mut [$T]) {
                $crate::__private::Node::draw(&mut self.0.root, random, out);
            }
            #[inline]
            fn consume(&mut self, loss: &mut [$T]) {
                $crate::__private::Node::consume(&mut self.0.root, loss);
            }
            #[inline]
            fn within(&mut self, focus: $crate::__private::Focus<'_, $T>, loss: $crate::__private::Option<&[$T]>) -> $T {
                $crate::__private::Node::within(&mut self.0.root, focus, loss)
            }
        }

        #[doc(hidden)]
        impl<$(const $size: usize),*> $crate::__private::Part<$T> for $name<$($size),*> {
            const FACTS: $crate::__private::Facts = $crate::__private::facts::<$Root, $T>();

            #[inline]
            fn visit(&mut self, visitor: &mut impl $crate::__private::Visitor<$T>) {
                $crate::__private::Part::visit(&mut self.0.root, visitor);
            }
            #[inline]
            fn read(&self, reader: &mut impl $crate::__private::Reader<$T>) {
                $crate::__private::Part::read(&self.0.root, reader);
            }
            #[inline]
            fn start(&mut self, _: bool) -> $crate::__private::Result<$crate::__private::Bounds<$T>, $crate::Error> {
                self.0.start_inside()
            }
            #[inline]
            fn preview(&mut self, loss: &[$T]) -> $T {
                $crate::__private::Part::preview(&mut self.0.root, loss)
            }
            #[inline]
            fn extent(&self, coordinate: usize) -> $crate::__private::Extent<$T> {
                $crate::__private::Part::extent(&self.0.root, coordinate)
            }
            #[inline]
            fn infoset<const LABELS: bool>(index: usize) -> $crate::__private::Option<$crate::__private::Infoset> {
                <$Root as $crate::__private::Part<$T>>::infoset::<LABELS>(index)
            }
        }

        #[doc(hidden)]
        impl<$(const $size: usize),*> $crate::__private::Geometry<$T> for $name<$($size),*>
        where
            for<'deferred> $Root: $crate::__private::Geometry<$T>,
        {
            #[inline]
            fn respond(&mut self, loss: &[$T], out: &mut [$T], want: $crate::__private::Want<'_, $T>) -> $T {
                $crate::__private::Geometry::respond(&mut self.0.root, loss, out, want)
            }
            #[inline]
            fn price(
                &mut self,
                at: $crate::__private::Optimum<'_, $T>,
                list: &mut $crate::__private::PriceList<'_, $T>,
            ) -> $crate::__private::Result<(), $crate::Error> {
                $crate::__private::Geometry::price(&mut self.0.root, at, list)
            }
            #[inline]
            fn project(
                &mut self,
                point: &mut [$T],
                error: &mut [$T],
                metric: $crate::__private::Metric<'_, $T>,
                work: &mut [$T],
            ) -> bool {
                $crate::__private::Geometry::project(&mut self.0.root, point, error, metric, work)
            }
            #[inline]
            fn round(&mut self, random: u32, point: &mut [$T], work: &mut [$T]) {
                $crate::__private::Geometry::round(&mut self.0.root, random, point, work);
            }
            #[inline]
            fn mend(&mut self, average: &mut [$T], radius: &mut [$T]) -> $crate::__private::Result<(), $crate::Error> {
                $crate::__private::Geometry::mend(&mut self.0.root, average, radius)
            }
        }

        #[doc(hidden)]
        impl<$(const $size: usize),*> $crate::__private::Persist<$T> for $name<$($size),*>
        where
            for<'deferred> $Root: $crate::__private::Persist<$T>,
        {
            const BYTES: usize = <$Root as $crate::__private::Persist<$T>>::BYTES;

            #[inline]
            fn transfer(&mut self, archive: &mut $crate::__private::Archive<'_>, site: $crate::__private::Site<'_, $T>) {
                $crate::__private::Persist::transfer(&mut self.0.root, archive, site);
            }
        }

        $crate::__private::checkpoint_api! {
            $name [$($size)*] $T, $Root, then transfer_restart in RESTART_BYTES;

            const __PROBABILITIES: bool = <Self as $crate::__private::Part<$T>>::FACTS.has_probabilities();

            #[inline]
            fn __order(&self, _: usize, visit: &mut dyn ::core::ops::FnMut(usize)) {
                $crate::__private::in_order::<$T, _>(&self.0.root, visit);
            }
        }

        #[doc(hidden)]
        impl<$(const $size: usize),*> $crate::__private::Wraps for $name<$($size),*> {
            type Circuit = Self;

            #[inline]
            fn circuit(&self) -> &Self {
                self
            }
            #[inline]
            fn circuit_mut(&mut self) -> &mut Self {
                self
            }
        }
    };
}
