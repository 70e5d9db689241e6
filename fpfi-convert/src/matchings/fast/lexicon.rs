//! A lookup from the spellings of labels to their points, as a trie over bytes.

use super::squeeze::LABEL;

/// A larger table would take longer to fill than it saves.
const MAX_TRANSITIONS: usize = 1 << 20;
/// The class of the bytes that are in no spelling. Its column holds the state's point plus one, or 0.
const OUTSIDE: usize = 0;

pub(super) struct Lexicon {
    classes: [u8; 256],
    /// A row for each state, with a column for each class of byte. A cell is the start of the next state's
    /// row, or 0.
    transitions: Vec<u32>,
    /// The first state after each byte, or 0.
    starts: [u32; 256],
    /// The token of each byte, if every spelling is one byte.
    byte_tokens: Option<[u8; 256]>,
}

/// ASCII is its own token. Other bytes become 0, which fits no pattern.
fn literal(byte: u8) -> u8 {
    if byte.is_ascii() { byte } else { 0 }
}

impl Lexicon {
    /// The lexicon of spellings, none of them empty, each with its point.
    pub(super) fn new(spellings: &[(&str, u8)]) -> Option<Box<Self>> {
        let mut classes = [0_u8; 256];
        let (mut width, mut bytes) = (1, 0);
        for byte in spellings.iter().flat_map(|(spelling, _)| spelling.bytes()) {
            // Text never holds all 256 bytes, so a class fits a byte.
            if usize::from(classes[usize::from(byte)]) == OUTSIDE {
                classes[usize::from(byte)] = width as u8;
                width += 1;
            }
            bytes += 1;
        }
        if bytes * width > MAX_TRANSITIONS {
            return None;
        }
        let mut transitions = vec![0; width];
        for &(spelling, point) in spellings {
            let mut state = 0;
            for byte in spelling.bytes() {
                let cell = state + usize::from(classes[usize::from(byte)]);
                if transitions[cell] == 0 {
                    transitions[cell] = transitions.len() as u32;
                    transitions.resize(transitions.len() + width, 0);
                }
                state = transitions[cell] as usize;
            }
            transitions[state + OUTSIDE] = u32::from(point) + 1;
        }
        let starts = classes.map(|class| transitions[usize::from(class)]);
        Some(Box::new(Self { classes, transitions, starts, byte_tokens: byte_tokens(spellings) }))
    }

    /// Replaces `kinds` by the tokens of `text`, where the longest spelling wins. A label's token is
    /// [`LABEL`] plus its point if `points` stays empty, and otherwise `points` holds that.
    pub(super) fn translate(&self, text: &[u8], kinds: &mut Vec<u8>, points: &mut Vec<u8>) {
        if let Some(tokens) = &self.byte_tokens {
            kinds.clear();
            kinds.extend(text.iter().map(|&byte| tokens[usize::from(byte)]));
            points.clear();
            return;
        }
        kinds.resize(text.len(), 0);
        points.resize(text.len(), 0);
        let (mut at, mut len) = (0, 0);
        for (kind, point) in kinds.iter_mut().zip(points.iter_mut()) {
            let Some(&byte) = text.get(at) else { break };
            match self.label_at(text, at) {
                Some((found, end)) => (*kind, *point, at) = (LABEL, found, end),
                None => (*kind, at) = (literal(byte), at + 1),
            }
            len += 1;
        }
        kinds.truncate(len);
    }

    /// The point that is spelled from `at` on, and the end of its spelling.
    #[inline(always)]
    fn label_at(&self, text: &[u8], at: usize) -> Option<(u8, usize)> {
        let mut state = self.starts[usize::from(text[at])] as usize;
        if state == 0 {
            return None;
        }
        let mut end = at + 1;
        while let Some(&byte) = text.get(end) {
            let class = usize::from(self.classes[usize::from(byte)]);
            if class == OUTSIDE || self.transitions[state + class] == 0 {
                break;
            }
            state = self.transitions[state + class] as usize;
            end += 1;
        }
        let point = self.transitions[state + OUTSIDE].checked_sub(1)?;
        Some((point as u8, end))
    }
}

fn byte_tokens(spellings: &[(&str, u8)]) -> Option<[u8; 256]> {
    let mut tokens = std::array::from_fn(|byte| literal(byte as u8));
    for &(spelling, point) in spellings {
        let &[byte] = spelling.as_bytes() else { return None };
        tokens[usize::from(byte)] = LABEL.checked_add(point)?;
    }
    Some(tokens)
}
