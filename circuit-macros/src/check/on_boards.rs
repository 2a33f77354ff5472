//! Which written games run a board at a time. The others need whole vectors, and run as any game does.

use super::{Constrained, Kind, Method, Node, Reading, Regularizer, Row, Spots, Variable};

/// The most inequalities that couple a player's information sets, as in `circuit-core`. An equality is two.
const MOST_COUPLING: usize = 24;

impl Row {
    /// The information sets of each term that names any.
    pub fn spots(&self) -> impl Iterator<Item = (&Spots, &Reading)> {
        self.terms.iter().filter_map(|(_, variable)| match variable {
            Variable::Spots { spots, reading, .. } => Some((&**spots, reading)),
            _ => None,
        })
    }

    /// Whether it bounds one probability, in each of its information sets.
    pub fn bounds_a_probability(&self) -> bool {
        self.terms.len() == 2 && matches!(self.spots().next(), Some((_, Reading::Each)))
    }
}

/// Why a `lagrangian` or an `intersect` needs whole vectors, if it does.
fn whole_vectors_for(constrained: &Constrained) -> Option<String> {
    let coupling = || constrained.rows.iter().filter(|row| !row.bounds_a_probability());
    let is_repeated =
        |row: &Row| row.spots().any(|(spots, reading)| matches!(reading, Reading::Each) && spots.name.contains('*'));
    Some(if matches!(constrained.method, Method::Project { .. }) {
        "`intersect`".to_owned()
    } else if !matches!(constrained.child.kind, Kind::Written { .. } | Kind::Broken) {
        "a `lagrangian` around anything but `_`".to_owned()
    } else if !constrained.extras.is_empty() || constrained.rows.iter().any(|row| row.spots().count() < row.terms.len())
    {
        "a constraint on anything but `prob`, `share` and `x[set, action]`".to_owned()
    } else if coupling().any(is_repeated) {
        "a sum of several `prob`s with `*`".to_owned()
    } else if coupling().map(|row| 1 + usize::from(row.equality)).sum::<usize>() > MOST_COUPLING {
        format!(
            "a player with more than {MOST_COUPLING} inequalities besides bounds on one `prob`, where an equality counts as two,"
        )
    } else {
        return None;
    })
}

/// Why a written game's player needs whole vectors, if it does.
pub fn needs_whole_vectors(player: &Node, regularizer: Option<&Regularizer>) -> Option<String> {
    match (&player.kind, regularizer) {
        (_, Some(Regularizer::SquaredDistance(..) | Regularizer::Own(_))) => {
            Some("a regulariser other than `entropy`".to_owned())
        }
        (Kind::Constrained(constrained), _) => whole_vectors_for(constrained),
        _ => None,
    }
}
