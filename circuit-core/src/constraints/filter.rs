//! Chinneck's deletion filter, which finds the constraints that conflict: each one goes if the rest conflict without it.

use super::{Form, Written};
use crate::conflict::{Conflict, Conflicting};
use crate::kernel::Clip;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

/// The most times that the rows of a constraint are halved, to find those among them that take part.
const HALVINGS: usize = 1000;

/// The numbers that each `written` constraint has. The rows come first, and `extra` gives those of each function or set.
pub fn spans_of(written: &[Written], extra: impl Fn(usize) -> Range<usize>) -> Vec<Range<usize>> {
    let (mut rows, mut extras) = (0, 0..);
    let spans = written.iter().map(|constraint| match constraint.form {
        Form::Row | Form::Rows(_) => {
            let first = rows;
            rows += if let Form::Rows(count) = constraint.form { count } else { 1 };
            first..rows
        }
        Form::Extra => extras.next().map_or(0..0, &extra),
        Form::Locks => 0..0,
    });
    spans.collect()
}

/// A conflict among this `count` of constraints, which have these `spans`. `is_met` says whether a point meets those that
/// are kept. Unless the locks alone `are_possible`, they are the conflict.
pub fn find_conflict(
    written: &[Written],
    spans: &[Range<usize>],
    (count, are_possible): (usize, bool),
    mut is_met: impl FnMut(&[bool]) -> bool,
) -> Conflict {
    let mut kept = vec![are_possible; count];
    let (mut pending, mut halvings) = (spans.iter().filter(|_| are_possible).cloned().collect::<Vec<_>>(), 0);
    // Whole constraints go first, so that a limit on the halvings costs only detail.
    while !pending.is_empty() {
        for span in core::mem::take(&mut pending).into_iter().filter(|span| !span.is_empty()) {
            kept.part_mut(span.start, span.len()).fill(false);
            if is_met(&kept) {
                kept.part_mut(span.start, span.len()).fill(true);
                if span.len() > 1 && halvings < HALVINGS {
                    halvings += 1;
                    pending.extend([span.start..span.start + span.len() / 2, span.start + span.len() / 2..span.end]);
                }
            }
        }
    }
    let constraints = written.iter().zip(spans).filter_map(|(&Written { text, form }, span)| {
        let rows: Vec<usize> = (0..span.len()).filter(|row| kept.get(span.start + row) == Some(&true)).collect();
        let takes_part = !rows.is_empty() || matches!(form, Form::Locks);
        takes_part.then(|| Conflicting { text, rows: if let Form::Rows(_) = form { rows } else { Vec::new() } })
    });
    Conflict { constraints: constraints.collect() }
}
