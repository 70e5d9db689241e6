//! The files were written by openpyxl, odfpy and xlwt, with the same two sheets.
#![cfg(feature = "workbooks")]

use fpfi_convert::{Labels, ReadOptions};

#[test]
fn a_workbook_serves_as_a_csv_file_does() {
    let files: [&[u8]; 3] = [
        include_bytes!("workbooks/staff.xlsx"),
        include_bytes!("workbooks/staff.ods"),
        include_bytes!("workbooks/staff.xls"),
    ];
    for file in files {
        let labels = Labels::read(file, None, &ReadOptions::new()).unwrap().0;
        assert_eq!(labels, Labels::new(["Zoë", "Lee, Ann", "7", "Bo"]).unwrap());
        let pairs = |sheet| labels.read_pairs(file, &ReadOptions::new().sheet(sheet));
        assert_eq!(pairs("met").unwrap().0, [(0, 2), (1, 3)]);
        assert!(pairs("Other").unwrap_err().to_string().contains("\"Staff\""));
        assert!(Labels::read(&file[..file.len() / 2], None, &ReadOptions::new()).is_err());
    }
}
