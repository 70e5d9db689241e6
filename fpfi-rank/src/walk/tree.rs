//! Lex order as a tree, through 64 points. The smallest free point stays unpaired or takes each
//! of its partners in turn. What lies below a node depends only on its `State`, and many nodes
//! share one, so a row is the node's own part OR a row from the cache.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fpfi_core::{Layout, PartialMatching, View};

use super::Filler;
use super::cache::{Cache, Entry, Row, or_rows};

/// A dead end among so few points is left sooner than it is foreseen.
const BLIND_POINTS: u32 = 12;

/// What shapes a family's tree. Sets of points are bits.
pub(crate) trait Branches: Debug + Send + Sync + RefUnwindSafe {
    /// The points of `free` that `opener`, which is below them all, may take.
    fn partners(&self, opener: u32, free: u64) -> u64;
    /// Whether `pairs` pairs can be made among `free`, in polynomial time.
    fn can_pair(&self, free: u64, pairs: u32) -> bool;
}

pub(crate) fn bits(mut set: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros())?;
        set &= set - 1;
        Some(lowest)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) free: u64,
    /// The pairs that are still to make.
    missing: u32,
}

impl State {
    fn opener(self) -> u32 {
        self.free.trailing_zeros()
    }

    #[inline]
    pub(super) fn after(self, image: u32) -> Self {
        let missing = self.missing - u32::from(image != self.opener());
        Self { free: self.free & (self.free - 1) & !(1 << image), missing }
    }
}

#[derive(Debug)]
pub(crate) struct Tree {
    branches: Box<dyn Branches>,
    points: usize,
    pairs: usize,
    /// Each walk borrows one, so threads do not share them and later walks start warm.
    spare_caches: Mutex<Vec<Cache>>,
}

impl Tree {
    /// `None` above 64 points, without points, or with too few for the pairs.
    pub(crate) fn new<B: Branches + 'static>(
        points: usize,
        pairs: usize,
        branches: impl FnOnce() -> B,
    ) -> Option<Arc<Self>> {
        let fits = (1..=64).contains(&points) && pairs <= points / 2;
        fits.then(|| {
            Arc::new(Self {
                branches: Box::new(branches()),
                points,
                pairs,
                spare_caches: Mutex::default(),
            })
        })
    }

    /// The images that the opener may get.
    #[inline]
    pub(super) fn images(&self, state: State) -> u64 {
        let (opener, later) = (state.opener(), state.free & (state.free - 1));
        let unpaired = u64::from(later.count_ones() >= 2 * state.missing) << opener;
        if state.missing == 0 { unpaired } else { unpaired | self.branches.partners(opener, later) }
    }

    pub(super) fn is_dead_end(&self, state: State) -> bool {
        state.free.count_ones() > BLIND_POINTS && !self.branches.can_pair(state.free, state.missing)
    }

    #[inline]
    pub(super) fn stamp(&self, layout: Layout, row: &mut Row, state: State, image: u32) {
        let settled = self.points - state.free.count_ones() as usize;
        let index = settled + state.missing as usize - self.pairs;
        layout.stamp(row, index, state.opener() as u8, image as u8);
    }

    pub(crate) fn filler(self: &Arc<Self>, start: View<'_>, layout: Layout) -> Walk {
        let mut node = Node {
            state: State { free: u64::MAX >> (64 - self.points), missing: self.pairs as u32 },
            row: [0; _],
        };
        let mut path = Vec::with_capacity(self.points);
        while node.state.free != 0 {
            let image = start.images()[node.state.opener() as usize];
            path.push((node, self.images(node.state) & (u64::MAX << image << 1)));
            self.stamp(layout, &mut node.row, node.state, image);
            node.state = node.state.after(image);
        }
        Walk { tree: Arc::clone(self), layout, path, next: Some(node), passed: 0, cache: None }
    }

    /// The member that comes `steps` after `start`, in less time than listing those between.
    pub(crate) fn ahead(
        self: &Arc<Self>,
        start: View<'_>,
        mut steps: u64,
    ) -> Option<PartialMatching> {
        let (mut walk, mut cache) = (self.filler(start, Layout::Images), self.borrow_cache(None));
        let mut found = None;
        while found.is_none()
            && let Some(node) = walk.next_node()
        {
            match cache.count(self, node.state, steps) {
                Some(count) => steps -= count,
                None if node.state.free == 0 => {
                    found = Some(PartialMatching::trusted(&node.row, self.points))
                }
                None => walk.path.push((node, self.images(node.state))),
            }
        }
        self.spare_caches().push(cache);
        found
    }

    /// A cache of rows in `layout`, or one of counts.
    fn borrow_cache(&self, layout: Option<Layout>) -> Cache {
        let mut spare = self.spare_caches();
        let found = spare.iter().rposition(|cache| cache.layout() == layout);
        found.map_or_else(
            || Cache::new(layout, self.points, self.pairs),
            |index| spare.remove(index),
        )
    }

    fn spare_caches(&self) -> MutexGuard<'_, Vec<Cache>> {
        self.spare_caches.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    state: State,
    /// Zero where the free points go.
    row: Row,
}

#[derive(Debug)]
pub(crate) struct Walk {
    tree: Arc<Tree>,
    layout: Layout,
    /// The nodes above, each with the images that its opener has yet to get.
    path: Vec<(Node, u64)>,
    next: Option<Node>,
    /// How many rows from the start of `next` have been written.
    passed: usize,
    cache: Option<Cache>,
}

impl Walk {
    #[inline(always)]
    fn next_node(&mut self) -> Option<Node> {
        if self.next.is_some() {
            return self.next.take();
        }
        while self.path.pop_if(|(_, images)| *images == 0).is_some() {}
        let (parent, images) = self.path.last_mut()?;
        let (image, mut row) = (images.trailing_zeros(), parent.row);
        *images &= *images - 1;
        self.tree.stamp(self.layout, &mut row, parent.state, image);
        Some(Node { state: parent.state.after(image), row })
    }
}

impl Filler for Walk {
    fn fill(&mut self, out: &mut [u8]) -> usize {
        let mut cache =
            self.cache.take().unwrap_or_else(|| self.tree.borrow_cache(Some(self.layout)));
        let len = self.layout.row_len(self.tree.points, self.tree.pairs);
        let (room, mut written) = (out.len() / len, 0);
        while written < room
            && let Some(node) = self.next_node()
        {
            match cache.entry(&self.tree, node.state) {
                Entry::Large => self.path.push((node, self.tree.images(node.state))),
                Entry::Rows { rows, .. } if usize::from(rows) <= self.passed => {
                    self.passed -= usize::from(rows)
                }
                Entry::Rows { start, rows } => {
                    let (passed, rows) = (std::mem::take(&mut self.passed), usize::from(rows));
                    let taken = (rows - passed).min(room - written);
                    let source = cache.bytes(start as usize + passed * len);
                    or_rows(&node.row, source, &mut out[written * len..], len, taken);
                    written += taken;
                    if passed + taken < rows {
                        (self.next, self.passed) = (Some(node), passed + taken);
                    }
                }
            }
        }
        self.cache = Some(cache);
        written
    }

    fn boxed(&self) -> Box<dyn Filler> {
        Box::new(Self {
            tree: Arc::clone(&self.tree),
            path: self.path.clone(),
            cache: None,
            ..*self
        })
    }
}

impl Drop for Walk {
    fn drop(&mut self) {
        self.tree.spare_caches().extend(self.cache.take());
    }
}
