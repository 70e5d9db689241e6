//! Turns bytes into text in which every line, even the last, ends in `\n`.

use std::io::{self, Read};

use encoding_rs::{DecoderResult, UTF_8};

use super::charset::{self, Encoding, bad_bytes};
use crate::Error;

const CHUNK: usize = 1 << 16;
const MIXTURE: &str = "the text mixes UTF-8 with another encoding";

/// Where the text that was just read is.
enum Chunk {
    /// So many of `bytes`, which need no copy.
    Ascii(usize),
    Decoded,
}

pub(super) struct Decoder {
    stated: Option<Encoding>,
    /// `None` while all has been ASCII.
    decoder: Option<encoding_rs::Decoder>,
    is_sampled: bool,
    bytes: Vec<u8>,
    decoded: String,
    last: Option<char>,
    /// Raised once the text before it has been used.
    fault: Option<Error>,
    is_done: bool,
}

impl Decoder {
    pub(super) fn new(start: &[u8], stated: Option<Encoding>) -> Self {
        Self {
            stated,
            decoder: charset::by_start(start, stated).map(|charset| charset.new_decoder()),
            is_sampled: false,
            bytes: Vec::new(),
            decoded: String::new(),
            last: None,
            fault: None,
            is_done: false,
        }
    }

    /// Appends some text, or returns false at the end.
    pub(super) fn fill(
        &mut self,
        input: &mut dyn Read,
        text: &mut String,
        notes: &mut Vec<crate::Note>,
    ) -> Result<bool, Error> {
        let before = text.len();
        while text.len() == before {
            if self.is_done {
                return self.fault.take().map_or(Ok(false), Err);
            }
            self.decoded.clear();
            let outcome = self.decode(input, notes);
            let mut chunk = match outcome {
                Ok(Chunk::Ascii(len)) => str::from_utf8(&self.bytes[..len]).unwrap_or_default(),
                _ => &self.decoded,
            };
            self.fault = outcome.err();
            if let Some(nul) = memchr::memchr(0, chunk.as_bytes()) {
                chunk = &chunk[..nul];
                self.fault = Some(bad_bytes("a NUL byte: this is not text"));
            }
            self.is_done |= self.fault.is_some();
            unify_line_ends(chunk, &mut self.last, text);
            if self.is_done
                && self.fault.is_none()
                && !matches!(self.last, None | Some('\r' | '\n'))
            {
                text.push('\n');
            }
        }
        Ok(true)
    }

    fn decode(
        &mut self,
        input: &mut dyn Read,
        notes: &mut Vec<crate::Note>,
    ) -> Result<Chunk, Error> {
        // Starting small keeps the parsing of one short string cheap.
        self.bytes.resize((8 * self.bytes.len()).clamp(1024, CHUNK), 0);
        let mut held = read_some(input, &mut self.bytes)?;
        self.is_done = held == 0;
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None if self.bytes[..held].is_ascii() => return Ok(Chunk::Ascii(held)),
            None => {
                self.bytes.truncate(held);
                self.is_done = input.take(CHUNK as u64).read_to_end(&mut self.bytes)? < CHUNK;
                let (charset, note) = charset::by_sample(&self.bytes, self.is_done, self.stated);
                notes.extend(note);
                (held, self.is_sampled) = (self.bytes.len(), true);
                self.decoder.insert(charset.new_decoder_without_bom_handling())
            }
        };
        let (bytes, charset) = (&self.bytes[..held], decoder.encoding());
        let is_legacy = self.is_sampled && charset != UTF_8;
        let mixed_at = is_legacy.then(|| charset::start_of_utf8(bytes, charset)).flatten();
        self.decoded.reserve(3 * held + 16);
        let (result, _) = decoder.decode_to_string_without_replacement(
            &bytes[..mixed_at.unwrap_or(held)],
            &mut self.decoded,
            self.is_done,
        );
        match (result, mixed_at) {
            (DecoderResult::InputEmpty, None) => Ok(Chunk::Decoded),
            (DecoderResult::InputEmpty, Some(_)) => Err(bad_bytes(MIXTURE)),
            _ if self.is_sampled && !is_legacy => Err(bad_bytes(MIXTURE)),
            _ => Err(bad_bytes(format!("these bytes are not {}", charset.name()))),
        }
    }
}

/// Appends `chunk`, which follows the character `last`, with each kind of line end as `\n`.
fn unify_line_ends(chunk: &str, last: &mut Option<char>, text: &mut String) {
    let mut start = 0;
    for end in memchr::memchr_iter(b'\r', chunk.as_bytes()).chain([chunk.len()]) {
        let part = &chunk[start..end];
        text.push_str(part.strip_prefix('\n').filter(|_| *last == Some('\r')).unwrap_or(part));
        *last = part.chars().next_back().or(*last);
        if end < chunk.len() {
            text.push('\n');
            (*last, start) = (Some('\r'), end + 1);
        }
    }
}

pub(super) fn read_some(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
