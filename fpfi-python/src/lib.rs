//! The private module under the Python package. It knows points by position. Arguments, slices and
//! the caller's labels are the package's job.

mod batches;
mod classes;
mod draws;
mod errors;
mod family;

mod long_call;
mod notation;
mod number;
mod rounds;
mod rows;
mod selection;
mod statistics;
mod stream;
mod sums;
mod weighted;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        classes::Classes,
        family::Family,
        long_call::{after_fork, epoch},
        notation::{draw, format, parse},
        rounds::next_round,
        rows::Rows,
        selection::Selection,
        statistics::{loop_type, quick_stats, stats, stats_of_rows},
        stream::Stream,
        sums::{Matrix, parse_multiset, wick},
        weighted::Weighted,
    };

    #[pymodule_export]
    const MAX_POINTS: usize = fpfi::MAX_POINTS;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
