//! Studying a written game, whether its sizes are fixed or come at run time.

mod added;
mod fixed;
mod paths;
mod play;
mod reader;

pub use added::AddedLocks;
pub use fixed::FixedStudy;
pub use paths::{MovePattern, Paths};
pub use play::Play;
pub use reader::Reader;

/// The methods of `Subject`, for a game that has `added`, `reader`, `relock`, `lowest_against`, `iterations` and `value`.
macro_rules! written_subject {
    () => {
        fn node(&mut self, path: &str) -> Result<$crate::games::study::NodeData<T>, StudyError> {
            self.reader().node(path)
        }

        fn values_at(&mut self, path: &str) -> alloc::vec::Vec<Option<$crate::HandValues<T>>> {
            self.reader().values(path).unwrap_or_default()
        }

        fn odds(&mut self, path: &str, player: usize, equity: bool) -> alloc::vec::Vec<Option<T>> {
            self.reader().odds(path, player, equity).unwrap_or_default()
        }

        fn paths(
            &mut self,
            player: usize,
        ) -> alloc::vec::Vec<(alloc::string::String, alloc::vec::Vec<alloc::string::String>)> {
            self.reader().play.paths.moves(player)
        }

        fn export(
            &mut self,
            player: usize,
            path: &str,
        ) -> Result<alloc::boxed::Box<dyn Iterator<Item = $crate::games::study::NamedPlay<T>> + '_>, StudyError> {
            self.reader().play.export(player, path)
        }

        fn edit(&mut self, edit: $crate::games::study::Edit<'_, T>) -> Result<(), StudyError> {
            let (paths, mut added) = self.added();
            added.edit(&paths, edit)?;
            self.relock(added)
        }

        fn reply(
            &mut self,
            player: usize,
            strategy: &mut dyn Iterator<Item = $crate::games::study::NamedPlay<T>>,
        ) -> Result<Option<T>, StudyError> {
            let mut locks = AddedLocks::default();
            locks.edit(&self.reader().play.paths, $crate::games::study::Edit::Follow(player, strategy))?;
            if self.iterations() == 0 {
                return Ok(None);
            }
            let opponent = if player == 0 { $crate::Player::Second } else { $crate::Player::First };
            Ok(Some(T::ZERO - self.value(opponent) - self.lowest_against(player, &locks)?))
        }
    };
}
pub(crate) use written_subject;
