//! Behaviour and properties, as one program so that it links once.

mod constrained_games;
mod constraints;
mod endurance;
mod game_files;
mod games;
mod guests;
mod language;
mod learners;
mod nestings;
mod pictures;
mod projections;
mod regularized;
mod support;
mod types;
