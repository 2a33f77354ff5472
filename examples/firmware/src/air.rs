//! Stand-ins for the hardware: a source of random numbers, and the transmitter.

pub const CHANNELS: usize = 8;

/// Marsaglia's xorshift generator. Its state must not be zero.
pub struct Random(pub u32);

impl Random {
    pub fn next(&mut self) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0
    }
}

/// Sends a packet, and says whether it was acknowledged. One in ten fails on the `best` channel, and half on the others.
pub fn transmit(channel: usize, best: usize, random: &mut Random) -> bool {
    random.next() > u32::MAX / if channel == best { 10 } else { 2 }
}
