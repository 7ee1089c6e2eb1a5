//! Follows the messages in a gRPC request's body. tonic makes room for one as soon as it is told the length.

use tonic::Status;

use super::aside::LARGE_BYTES;
use super::load::Load;
use crate::limits::exceeded;

/// A flag for compression, and then the length in four bytes.
const PREFIX_BYTES: usize = 5;

/// The most that a method takes in one message, and the setting which that follows from.
#[derive(Debug, Clone, Copy)]
pub struct Largest {
    pub bytes: usize,
    pub setting: &'static str,
}

pub struct Messages {
    largest: Largest,
    /// The bytes of the next prefix that have come, as one number.
    prefix: u64,
    prefix_bytes: usize,
    /// What is still to come of the current message.
    left: usize,
    /// tonic's buffer never shrinks, so a stream holds as much as its longest message.
    longest: usize,
}

impl Messages {
    pub fn new(largest: Largest) -> Self {
        Self { largest, prefix: 0, prefix_bytes: 0, left: 0, longest: LARGE_BYTES }
    }

    /// An error says how much of `data` may be passed on, and why no more.
    pub fn admit(&mut self, data: &[u8]) -> Result<(), (usize, Status)> {
        let mut position = 0;
        loop {
            let passed = self.left.min(data.len() - position);
            (position, self.left) = (position + passed, self.left - passed);
            let Some(byte) = data.get(position) else { return Ok(()) };
            (self.prefix, self.prefix_bytes) = (self.prefix << 8 | u64::from(*byte), self.prefix_bytes + 1);
            if self.prefix_bytes == PREFIX_BYTES {
                (self.left, self.prefix_bytes) = (self.prefix as u32 as usize, 0);
                self.make_room().map_err(|refusal| (position, refusal))?;
            }
            position += 1;
        }
    }

    fn make_room(&mut self) -> Result<(), Status> {
        let Largest { bytes, setting } = self.largest;
        if self.left > bytes {
            return Err(Status::out_of_range(exceeded("the size of the message", setting, bytes)));
        }
        if self.left > self.longest {
            Load::hold(self.left - std::mem::replace(&mut self.longest, self.left))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_message_that_is_too_long_is_found_however_the_bytes_arrive() {
        let message = |length: u8| [vec![0, 0, 0, 0, length], vec![0xff; length.into()]].concat();
        let body = [0, 9, 0, 1, 10, 3].map(message).concat();
        let last_of_its_prefix = body.iter().position(|byte| *byte == 10).unwrap();
        for size in 1..=body.len() {
            let mut messages = Messages::new(Largest { bytes: 9, setting: "max-test" });
            let mut admit = |(number, piece)| messages.admit(piece).err().map(|(at, why)| (number * size + at, why));
            let (position, refusal) = body.chunks(size).enumerate().find_map(&mut admit).unwrap();
            assert_eq!(position, last_of_its_prefix, "in pieces of {size}");
            assert_eq!(refusal.message(), "the size of the message exceeds the limit of 9 (max-test)");
        }
    }
}
