//! What the macro says when the user is wrong, under `cargo check`. Each mistake in `cases/` has one
//! error in the snapshot beside it. `TRYBUILD=overwrite` renews the snapshots.

#[test]
fn each_mistake_gives_one_error() {
    // SAFETY: this is the program's only test, so no other thread reads the environment.
    unsafe { std::env::set_var("ROOT", concat!(env!("CARGO_MANIFEST_DIR"), "/../..")) };
    // A passing case would switch these from `cargo check` to `cargo build`.
    let cases = trybuild::TestCases::new();
    cases.compile_fail("cases/*.rs");
    cases.compile_fail("cases/without_rayon/*.rs");
}
