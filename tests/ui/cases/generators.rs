/// As a generator of another version of rand is.
struct Older;

fn main() {
    let _ = circuit_core::sample(&[0.5, 0.5], &mut Older);
}
