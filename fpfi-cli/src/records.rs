use fpfi_core::View;

/// Matchings side by side in one allocation, each with a tag, on their way between threads.
pub(crate) struct Records<T> {
    images: Vec<u32>,
    ends: Vec<(usize, T)>,
}

impl<T> Records<T> {
    pub(crate) fn new() -> Self {
        Self { images: Vec::new(), ends: Vec::new() }
    }

    pub(crate) fn clear(&mut self) {
        self.images.clear();
        self.ends.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.images[..]) + size_of_val(&self.ends[..])
    }

    pub(crate) fn push(&mut self, view: View<'_>, tag: T) {
        self.images.extend_from_slice(view.images());
        self.ends.push((self.images.len(), tag));
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (View<'_>, &T)> {
        let mut start = 0;
        self.ends.iter().map(move |(end, tag)| {
            let images = &self.images[std::mem::replace(&mut start, *end)..*end];
            (View::new(images).expect("it was a view when it was pushed"), tag)
        })
    }
}
