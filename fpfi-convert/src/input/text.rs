//! What counts as space, as the same text, and as a number.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// From the likeliest to be meant: names hold commas more often than semicolons or tabs.
pub(crate) const DELIMITERS: [char; 3] = ['\t', ';', ','];
/// Numbers from here up are kept as text.
pub(crate) const NUMBER_LIMIT: u32 = 1_000_000_000;

/// White space, and the invisible marks that editors leave: zero-width space, a byte-order mark in
/// mid-file, and the end-of-file mark of DOS.
#[inline]
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}')
}

pub(crate) fn trimmed(text: &str) -> &str {
    text.trim_matches(is_space)
}

pub(crate) fn normalized(text: &str) -> Cow<'_, str> {
    let text = trimmed(text);
    if text.is_ascii() && !text.contains('\r') {
        return text.into();
    }
    let plain = text.replace("\r\n", "\n").replace('\r', "\n");
    plain.replace(['\u{a0}', '\u{2007}', '\u{202f}'], " ").nfc().collect()
}

/// For comparing headings: lower case, with only letters and digits.
pub(crate) fn folded(text: &str) -> String {
    let kept: String =
        text.nfc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    if kept.is_empty() { trimmed(text).to_owned() } else { kept }
}

/// The value of `text` if printing that value gives `text` again.
#[inline]
pub(crate) fn plain_number(text: &str) -> Option<u32> {
    match text.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] => text.parse().ok().filter(|&number| number < NUMBER_LIMIT),
        _ => None,
    }
}

/// Any number in decimal or scientific notation. Words such as `nan` are not.
pub(crate) fn number(text: &str) -> Option<f64> {
    let narrow = |c: char| match c {
        '０'..='９' => char::from(b'0' + (u32::from(c) - u32::from('０')) as u8),
        _ => c,
    };
    let text: Cow<'_, str> =
        if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() };
    text.contains(|c: char| c.is_ascii_digit()).then(|| text.parse().ok()).flatten()
}

/// The value of `7`, `007`, `7.0` or `7e+00`, saturated.
pub(crate) fn whole_number(text: &str) -> Option<u64> {
    if let Some(number) = plain_number(text) {
        return Some(number.into());
    }
    let value = number(text)?;
    (value >= 0.0 && (value.fract() == 0.0 || value.is_infinite())).then_some(value as u64)
}

/// Lines that carry no data: comments, and the fences around pasted Markdown.
pub(crate) fn is_comment(line: &str) -> bool {
    let line = trimmed(line);
    line == "#" || ["# ", "#\t", "##", "#!", "// ", "```"].iter().any(|mark| line.starts_with(mark))
}

/// Whether the line is empty, or a row of empty cells.
pub(crate) fn is_blank(line: &str) -> bool {
    line.split(DELIMITERS).all(|cell| matches!(trimmed(cell), "" | "\"\""))
}

/// The delimiter that Excel's `sep=;` line declares.
pub(crate) fn declared_delimiter(line: &str) -> Option<char> {
    let mut rest = line.trim_matches('"').strip_prefix("sep=")?.chars();
    rest.next().filter(|&delimiter| delimiter != '"' && rest.all(|c| c == delimiter))
}

pub(crate) fn is_ellipsis(word: &str) -> bool {
    matches!(word, "..." | "…" | "[...]")
}

/// Whether a spreadsheet would take `label` for a formula, were it not for leading apostrophes.
pub(crate) fn is_formula(label: &str) -> bool {
    label.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}
