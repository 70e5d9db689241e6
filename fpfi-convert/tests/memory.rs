//! A short file takes little memory, whatever sizes it declares.

use fpfi_convert::ReadOptions;

const LITTLE: u64 = 8 << 20;

fn peak_bytes(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).bytes_max
}

#[test]
#[cfg(feature = "workbooks")]
fn one_far_cell_takes_little_memory() {
    let file = &include_bytes!("workbooks/far.ods")[..];
    let read = || drop(fpfi_convert::Labels::read(file, Some("name"), &ReadOptions::new()));
    let peak = peak_bytes(read);
    assert!(peak < LITTLE, "{peak}");
}
