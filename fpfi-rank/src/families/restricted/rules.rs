use crate::Budget;

/// Which pairs may be used: those that are allowed and not forbidden. Until
/// [`allow`](Self::allow) is called, every pair is allowed.
///
/// Pairs may come in any order and repeat. A point paired with itself is ignored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    pub(super) allowed: Option<Vec<(u32, u32)>>,
    pub(super) forbidden: Vec<(u32, u32)>,
    pub(super) budget: Budget,
}

impl Rules {
    /// No rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Allows only `pairs` and those of other calls.
    #[must_use]
    pub fn allow(mut self, pairs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        self.allowed.get_or_insert_default().extend(pairs);
        self
    }

    /// Forbids `pairs`, even if they are allowed.
    #[must_use]
    pub fn forbid(mut self, pairs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        self.forbidden.extend(pairs);
        self
    }

    /// Sets the memory that counting under these rules may take.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }
}
