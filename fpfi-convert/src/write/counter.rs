use super::buffer::Buffer;

const CHUNK: usize = 32;

/// A decimal number that goes up by one, as text.
pub(super) struct Counter {
    /// All digits but the last, which so rarely change that reading them never waits for a write.
    head: Vec<u8>,
    head_len: usize,
    last: u8,
}

impl Counter {
    /// `None` unless `digits` is a number.
    pub(super) fn new(digits: &str) -> Option<Self> {
        let (&last, head) = digits.as_bytes().split_last()?;
        let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then(|| Self {
            head: [head, &[0; 2 * CHUNK]].concat(),
            head_len: head.len(),
            last,
        })
    }

    #[inline]
    pub(super) fn advance(&mut self) {
        if self.last < b'9' {
            self.last += 1;
            return;
        }
        self.last = b'0';
        for digit in self.head[..self.head_len].iter_mut().rev() {
            if *digit < b'9' {
                *digit += 1;
                return;
            }
            *digit = b'0';
        }
        self.head.insert(0, b'1');
        self.head_len += 1;
    }

    /// Copies `count` lines of `len` bytes, each after the next number and `separator`. `lines`
    /// goes on for a chunk after them.
    pub(super) fn number(
        &mut self,
        lines: &[u8],
        count: usize,
        len: usize,
        separator: u8,
        out: &mut Buffer,
    ) {
        // So many numbers add at most twenty digits.
        let (room, mut at) = (out.room(count * (self.head_len + 22 + len) + 2 * CHUNK), 0);
        for line in 0..count {
            copy(&self.head, &mut room[at..], self.head_len);
            at += self.head_len;
            room[at..at + 2].copy_from_slice(&[self.last, separator]);
            copy(&lines[line * len..], &mut room[at + 2..], len);
            at += 2 + len;
            self.advance();
        }
        out.len += at;
    }
}

impl std::fmt::Display for Counter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}{}",
            String::from_utf8_lossy(&self.head[..self.head_len]),
            char::from(self.last)
        )
    }
}

/// Copies `len` bytes, and scrap after them if a copy of fixed size will do.
#[inline(always)]
fn copy(from: &[u8], to: &mut [u8], len: usize) {
    const TWO: usize = 2 * CHUNK;
    match len {
        ..=CHUNK => to[..CHUNK].copy_from_slice(&from[..CHUNK]),
        _ if len <= TWO => to[..TWO].copy_from_slice(&from[..TWO]),
        _ => to[..len].copy_from_slice(&from[..len]),
    }
}
