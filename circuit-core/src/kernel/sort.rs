//! A sort without a path to a panic. The standard library's has one, for an order that contradicts itself.

/// Sorts by heapsort, so that no item `precedes` the one before it.
pub fn sort_by<E>(items: &mut [E], precedes: impl Fn(&E, &E) -> bool) {
    let sink = |heap: &mut [E], mut parent: usize| {
        while let Some(left) = heap.get(2 * parent + 1) {
            let child =
                2 * parent + 1 + usize::from(heap.get(2 * parent + 2).is_some_and(|right| precedes(left, right)));
            match heap.get_disjoint_mut([parent, child]) {
                Ok([above, below]) if precedes(above, below) => core::mem::swap(above, below),
                _ => return,
            }
            parent = child;
        }
    };
    (0..items.len() / 2).rev().for_each(|parent| sink(items, parent));
    let mut heap = items;
    while let [first, .., last] = heap {
        core::mem::swap(first, last);
        heap = heap.split_last_mut().map(|(_, rest)| rest).unwrap_or_default();
        sink(heap, 0);
    }
}
