//! A number that stands for something, such as a policy revision or a call.

use std::fmt;

/// It is written as sixteen hexadecimal digits.
#[derive(Debug, Clone, Copy)]
pub struct Hex(pub u64);

impl Hex {
    /// As it is displayed, but quick enough for every line of the decision log.
    #[inline]
    pub fn digits(self) -> [u8; 16] {
        const ONES: u64 = u64::from_be_bytes([1; 8]);
        let digits = |half: u64| {
            // Each step moves the halves of every piece apart, until each nibble has a byte.
            let pairs = (half | half << 16) & 0x0000_ffff_0000_ffff;
            let bytes = (pairs | pairs << 8) & 0x00ff_00ff_00ff_00ff;
            let nibbles = (bytes | bytes << 4) & (0xf * ONES);
            let letters = ((nibbles + 6 * ONES) >> 4) & ONES;
            u128::from(nibbles + u64::from(b'0') * ONES + u64::from(b'a' - b'9' - 1) * letters)
        };
        (digits(self.0 >> 32) << 64 | digits(self.0 & 0xffff_ffff)).to_be_bytes()
    }
}

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Hex;

    #[test]
    fn the_digits_are_those_that_are_displayed() {
        let mut rng = fastrand::Rng::with_seed(1);
        for number in (0..1_000).map(|_| rng.u64(..)).chain([0, 9, 10, u64::MAX]).map(Hex) {
            assert_eq!(number.digits(), number.to_string().as_bytes());
        }
    }
}
