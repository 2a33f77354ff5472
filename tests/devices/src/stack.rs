//! The peak use of the stack, by painting it.

const PAINT: u32 = 0xC0DE_D00D;

/// The bytes of stack that `work` uses below its caller, unless the stack ran into the statics.
#[inline(never)]
pub fn peak(work: &mut dyn FnMut()) -> Option<usize> {
    let (bottom, top) = (cortex_m_rt::heap_start(), cortex_m::register::msp::read() as *mut u32);
    let mut word = bottom;
    // SAFETY: there is no heap and no interrupt, so the words between the statics and the stack
    // pointer belong to nothing, both before `work` and after it.
    unsafe {
        while word < top {
            word.write_volatile(PAINT);
            word = word.add(1);
        }
        work();
        word = bottom;
        while word < top && word.read_volatile() == PAINT {
            word = word.add(1);
        }
    }
    (word > bottom).then(|| top as usize - word as usize)
}
