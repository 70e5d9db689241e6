use std::fmt;
use std::io::{self, Read};
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::quoted;
use crate::{Error, ErrorKind};

const CHUNK: usize = 1 << 16;
const SIGNATURE_BYTES: usize = 4;

/// A text encoding, by any of its WHATWG labels, such as `utf-8`, `windows-1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self, Error> {
        let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        known.map(Self).ok_or_else(|| {
            let cause =
                format!("{} is not an encoding such as utf-8 or windows-1251", quoted(label));
            Error::new(ErrorKind::Encoding, cause)
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

/// Turns bytes into text in which every line, even the last, ends in `\n`.
pub(super) struct Decoder<R> {
    input: R,
    stated: Option<Encoding>,
    mode: Mode,
    bytes: Vec<u8>,
    /// How many of `bytes` wait to be decoded.
    held: usize,
    decoded: String,
    last: Option<char>,
    /// Raised once the text before it has been used.
    fault: Option<Error>,
    is_done: bool,
}

enum Mode {
    Undecided,
    Known(encoding_rs::Decoder),
    /// UTF-8 or Windows-1252, whichever the first byte past ASCII shows.
    Unmarked {
        is_utf8: Option<bool>,
    },
}

fn bad_bytes(cause: impl Into<String>) -> Error {
    let hint = "save the file as UTF-8 text or CSV, or name its encoding with --encoding";
    Error::new(ErrorKind::Encoding, cause).with_hint(hint)
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(input: R, stated: Option<Encoding>) -> Self {
        let (mode, bytes, decoded) = (Mode::Undecided, Vec::new(), String::new());
        Self {
            input,
            stated,
            mode,
            bytes,
            held: 0,
            decoded,
            last: None,
            fault: None,
            is_done: false,
        }
    }

    pub(super) fn assumed_windows_1252(&self) -> bool {
        matches!(self.mode, Mode::Unmarked { is_utf8: Some(false) })
    }

    /// Appends some text, or returns false at the end.
    pub(super) fn fill(&mut self, text: &mut String) -> Result<bool, Error> {
        let before = text.len();
        while text.len() == before {
            if self.is_done {
                return self.fault.take().map_or(Ok(false), Err);
            }
            self.decoded.clear();
            self.fault = self.read().and_then(|()| self.decode()).err();
            if let Some(nul) = memchr::memchr(0, self.decoded.as_bytes()) {
                self.decoded.truncate(nul);
                self.fault = Some(bad_bytes("a NUL byte: this is not text"));
            }
            self.is_done |= self.fault.is_some();
            self.unify_line_ends(text);
        }
        Ok(true)
    }

    fn read(&mut self) -> Result<(), Error> {
        // Starting small keeps the parsing of one short string cheap.
        self.bytes.resize((8 * self.bytes.len()).clamp(1024, CHUNK), 0);
        loop {
            match self.input.read(&mut self.bytes[self.held..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error.into()),
                Ok(read) => (self.held, self.is_done) = (self.held + read, read == 0),
            }
            if self.is_done || self.held >= SIGNATURE_BYTES || !matches!(self.mode, Mode::Undecided)
            {
                return Ok(());
            }
        }
    }

    fn decode(&mut self) -> Result<(), Error> {
        let held = std::mem::take(&mut self.held);
        let bytes = &self.bytes[..held];
        if let Mode::Undecided = self.mode {
            self.mode = sniff(bytes, self.stated)?;
        }
        match &mut self.mode {
            Mode::Known(decoder) => {
                self.decoded.reserve(3 * held + 16);
                match decoder.decode_to_string_without_replacement(
                    bytes,
                    &mut self.decoded,
                    self.is_done,
                ) {
                    (DecoderResult::InputEmpty, _) => Ok(()),
                    _ => {
                        Err(bad_bytes(format!("these bytes are not {}", decoder.encoding().name())))
                    }
                }
            }
            Mode::Unmarked { is_utf8 } => {
                self.held = unmarked(bytes, self.is_done, is_utf8, &mut self.decoded)?;
                self.bytes.copy_within(held - self.held..held, 0);
                Ok(())
            }
            Mode::Undecided => Ok(()),
        }
    }

    fn unify_line_ends(&mut self, text: &mut String) {
        for (index, part) in self.decoded.split('\r').enumerate() {
            if index > 0 {
                text.push('\n');
                self.last = Some('\r');
            }
            text.push_str(
                part.strip_prefix('\n').filter(|_| self.last == Some('\r')).unwrap_or(part),
            );
            self.last = part.chars().next_back().or(self.last);
        }
        if self.is_done && self.fault.is_none() && !matches!(self.last, None | Some('\r' | '\n')) {
            text.push('\n');
        }
    }
}

fn sniff(start: &[u8], stated: Option<Encoding>) -> Result<Mode, Error> {
    let zeros =
        |parity| start.iter().take(256).skip(parity).step_by(2).filter(|&&b| b == 0).count();
    let is_mostly_zero = |parity| {
        zeros(parity) * 8 > start.len().clamp(8, 256) && zeros(1 - parity) * 4 < zeros(parity)
    };
    let encoding = match start {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(bad_bytes("this is a workbook or an archive, not text"));
        }
        [0x93, b'N', b'U', b'M', ..] => return Err(bad_bytes("this is a NumPy file, not text")),
        [0x1f, 0x8b, ..] => return Err(bad_bytes("this is a gzip file, not text")),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(bad_bytes("UTF-32 is not read"));
        }
        _ => encoding_rs::Encoding::for_bom(start).map(|(encoding, _)| encoding),
    };
    let unmarked_utf16 = || [UTF_16BE, UTF_16LE].into_iter().zip(0..).find(|e| is_mostly_zero(e.1));
    Ok(match encoding.or(stated.map(|e| e.0)).or_else(|| unmarked_utf16().map(|e| e.0)) {
        Some(encoding) => Mode::Known(encoding.new_decoder()),
        None => Mode::Unmarked { is_utf8: None },
    })
}

/// Returns how many bytes at the end may be the start of a character, and were left.
fn unmarked(
    bytes: &[u8],
    is_last: bool,
    is_utf8: &mut Option<bool>,
    text: &mut String,
) -> Result<usize, Error> {
    let mut require = |utf8: bool| match *is_utf8.get_or_insert(utf8) == utf8 {
        true => Ok(()),
        false => Err(bad_bytes("the text mixes UTF-8 with another encoding")),
    };
    if let Some(ascii) = str::from_utf8(bytes).ok().filter(|text| text.is_ascii()) {
        text.push_str(ascii);
        return Ok(0);
    }
    let mut left = bytes.len();
    for chunk in bytes.utf8_chunks() {
        let (valid, invalid) = (chunk.valid(), chunk.invalid());
        let (ascii, rest) =
            valid.split_at(valid.find(|c: char| !c.is_ascii()).unwrap_or(valid.len()));
        text.push_str(ascii);
        if !rest.is_empty() {
            require(true)?;
            text.push_str(rest);
        }
        left -= valid.len() + invalid.len();
        if invalid.is_empty() || (left == 0 && !is_last) {
            return Ok(invalid.len());
        }
        require(false)?;
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(invalid).0);
    }
    Ok(0)
}
