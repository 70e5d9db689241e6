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

#[test]
fn millions_of_declared_vertices_take_little_memory() {
    for file in [
        "p edge 16000000 2\ne 1 2\n",
        "16000000 1\n2\n1 x\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n16000000 16000000 2\n2 1\n",
    ] {
        let read =
            || assert!(fpfi_convert::Graph::read(file.as_bytes(), &ReadOptions::new()).is_err());
        let peak = peak_bytes(read);
        assert!(peak < LITTLE, "{peak} for {file}");
    }
}
