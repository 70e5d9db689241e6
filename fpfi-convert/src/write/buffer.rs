/// Up to 15 bytes of text and then their number, so that one fixed-size copy writes them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Snippet([u8; Snippet::BYTES]);

impl Snippet {
    pub(crate) const BYTES: usize = 16;

    pub(crate) fn new(parts: &[&str]) -> Option<Self> {
        let (mut bytes, mut len) = ([0; Self::BYTES], 0);
        for part in parts {
            bytes[..Self::BYTES - 1]
                .get_mut(len..len + part.len())?
                .copy_from_slice(part.as_bytes());
            len += part.len();
        }
        bytes[Self::BYTES - 1] = len as u8;
        Some(Self(bytes))
    }

    /// Writes it at `at`, with scrap after it, and returns where it ends.
    #[inline(always)]
    pub(crate) fn write(&self, out: &mut [u8], at: usize) -> usize {
        let end = at + usize::from(self.0[Self::BYTES - 1]);
        out[at..at + Self::BYTES].copy_from_slice(&self.0);
        end
    }
}

/// Bytes with initialized room after them, so that writers can run over their end.
#[derive(Clone, Debug, Default)]
pub(super) struct Buffer {
    storage: Vec<u8>,
    pub(super) len: usize,
}

impl Buffer {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.storage[..self.len]
    }

    /// At least `bytes` of room after the end.
    #[inline]
    pub(super) fn room(&mut self, bytes: usize) -> &mut [u8] {
        if self.storage.len() < self.len + bytes {
            self.storage.resize(self.len + bytes + 4096, 0);
        }
        &mut self.storage[self.len..]
    }

    #[inline]
    pub(super) fn push(&mut self, text: &str) {
        self.room(text.len())[..text.len()].copy_from_slice(text.as_bytes());
        self.len += text.len();
    }
}

impl std::fmt::Write for Buffer {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.push(text);
        Ok(())
    }
}
