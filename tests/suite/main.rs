//! Behaviour and properties, as one program so that it links once.

mod bandits;
mod bounds;
mod claims;
mod constrained_games;
mod constraints;
mod dead_ends;
mod extremes;
mod game_files;
mod games;
mod guests;
mod language;
mod layers;
mod learners;
mod locks;
mod nestings;
mod paces;
mod pictures;
mod projections;
mod regularized;
mod retune;
mod scales;
mod support;
mod types;
mod units;
mod values;
mod written;
