//! The private module under the Python package. It knows points by position. Arguments, slices and
//! the caller's labels are the package's job.

mod batches;
mod classes;
mod errors;
mod family;
mod integer;
mod long_call;
mod notation;
mod rounds;
mod rows;
mod stream;
mod sums;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        classes::Classes,
        family::Family,
        long_call::{after_fork, epoch},
        notation::{draw, format, parse, stats},
        rounds::next_round,
        rows::Rows,
        stream::Stream,
        sums::{complex_hafnian, integer_hafnian, parse_multiset, real_hafnian, wick},
    };

    #[pymodule_export]
    const MAX_POINTS: usize = fpfi::fpfi_rank::fpfi_core::MAX_POINTS;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
