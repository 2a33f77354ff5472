use circuit_core::prelude::*;

circuit! {
    struct NoOn = rm+ simplex(3);
    struct Bare = simplex;
    struct Few = interval(0);
    struct Many = simplex(2, 3);
    struct NoComma = hull(simplex(2) simplex(2));
    struct Unnamed = infoset(simplex(2));
    struct Value = product(Vec::new());
    struct Twice(a: f64, a: f64) = interval(0, a);
    struct NoBody;
    struct NoSemicolon = simplex(2)
    struct Player = treeplex("kuhn.efg", 1);
    enum Other = simplex(2);
}

fn main() {
    let _ = circuit!(3 + 4);
}
