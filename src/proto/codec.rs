//! Protocol Buffers as prost reads and writes them, with a count before a large request is decoded.
//!
//! An empty message takes two bytes on the wire and a hundred times as many in memory.

use std::any::TypeId;
use std::marker::PhantomData;

use prost::Message;
use prost::bytes::Buf;
use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};
use tonic::Status;
use tonic::codec::{BufferSettings, DecodeBuf};
use tonic_prost::ProstEncoder;

use super::{AuthorizeBatchRequest, AuthorizeRequest, DecideBatchRequest, DecideRequest, FilterRequest};

/// The requests and attributes in one message.
const MOST_PARTS: usize = 500_000;
/// The fields of all of those, where each item of a list is one.
const MOST_FIELDS: usize = 2_000_000;

pub struct Codec<T, U>(PhantomData<(T, U)>);

pub struct Decoder<U>(PhantomData<U>);

impl<T, U> Default for Codec<T, U> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T: Message + 'static, U: Message + Default + 'static> tonic::codec::Codec for Codec<T, U> {
    type Encode = T;
    type Decode = U;
    type Encoder = ProstEncoder<T>;
    type Decoder = Decoder<U>;

    fn encoder(&mut self) -> ProstEncoder<T> {
        ProstEncoder::new(BufferSettings::default())
    }

    fn decoder(&mut self) -> Decoder<U> {
        Decoder(PhantomData)
    }
}

impl<U: Message + Default + 'static> tonic::codec::Decoder for Decoder<U> {
    type Item = U;
    type Error = Status;

    fn decode(&mut self, message: &mut DecodeBuf<'_>) -> Result<Option<U>, Status> {
        if message.remaining() > 2 * MOST_PARTS {
            Count::default().add(message.chunk(), nested_fields::<U>()).map_err(Status::invalid_argument)?;
        }
        // prost reads a slice much faster than it does tonic's buffer.
        let whole = message.chunk().get(..message.remaining());
        let decoded = U::decode(whole.ok_or_else(|| Status::internal("the message is not in one piece"))?);
        message.advance(message.remaining());
        decoded.map(Some).map_err(|cause| Status::internal(cause.to_string()))
    }
}

/// The number of the field that holds messages, then of the one that does in those.
fn nested_fields<U: 'static>() -> &'static [u32] {
    let known: [(TypeId, &[u32]); 5] = [
        (TypeId::of::<AuthorizeRequest>(), &[7]),
        (TypeId::of::<AuthorizeBatchRequest>(), &[1, 7]),
        (TypeId::of::<DecideRequest>(), &[1]),
        (TypeId::of::<DecideBatchRequest>(), &[1, 1]),
        (TypeId::of::<FilterRequest>(), &[7]),
    ];
    known.into_iter().find(|(kind, _)| *kind == TypeId::of::<U>()).map_or(&[], |(_, fields)| fields)
}

#[derive(Default)]
struct Count {
    parts: usize,
    fields: usize,
}

impl Count {
    /// It stops at what is malformed, as decoding will.
    fn add(&mut self, mut message: &[u8], nested: &[u32]) -> Result<(), String> {
        let excess = |what, most| Err(format!("the number of {what} in the message exceeds the limit of {most}"));
        while !message.is_empty()
            && let Ok((number, kind)) = decode_key(&mut message)
        {
            self.fields += 1;
            if self.fields > MOST_FIELDS {
                return excess("values", MOST_FIELDS);
            }
            if let Some((field, inner)) = nested.split_first()
                && (number, kind) == (*field, WireType::LengthDelimited)
            {
                self.parts += 1;
                if self.parts > MOST_PARTS {
                    return excess("requests and attributes", MOST_PARTS);
                }
                let length = decode_varint(&mut message).ok().and_then(|length| usize::try_from(length).ok());
                let Some(part) = length.and_then(|length| message.split_off(..length)) else { break };
                self.add(part, inner)?;
            } else if skip_field(kind, number, &mut message, DecodeContext::default()).is_err() {
                break;
            }
        }
        Ok(())
    }
}
