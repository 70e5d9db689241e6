//! The files were written by openpyxl, odfpy and xlwt. Those of one name have the same sheets.
#![cfg(feature = "workbooks")]

use fpfi_convert::{Labels, Matrix, ReadOptions, Roster, RosterOptions};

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

/// Column A is empty. The ids have the format 00000, two teams are merged cells, and Cy's row is hidden.
#[test]
fn a_workbook_means_what_it_shows() {
    let files: [&[u8]; 3] = [
        include_bytes!("workbooks/shown.xlsx"),
        include_bytes!("workbooks/shown.ods"),
        include_bytes!("workbooks/shown.xls"),
    ];
    for (index, file) in files.into_iter().enumerate() {
        let read = |wanted| Roster::read_noted(file, &wanted, &ReadOptions::new()).unwrap();
        let (roster, notes) = read(RosterOptions::new().column("2").group_by("team"));
        assert_eq!(*roster.labels(), Labels::new(["Ada", "Bo", "Cy", "Di"]).unwrap(), "{index}");
        assert_eq!(roster.groups("team").unwrap(), [0, 0, 1, 1].map(Some), "{index}");
        assert!(notes.iter().any(|note| note.text().contains("hidden")), "{index}: {notes:?}");
        let ids = read(RosterOptions::new().column("id")).0.labels().clone();
        assert_eq!(ids, Labels::new(["00042", "00043", "00044", "00045"]).unwrap(), "{index}");
        assert_eq!(ids.read_pairs("42,45\n".as_bytes(), &ReadOptions::new()).unwrap().0, [(0, 3)]);
    }
}

#[test]
fn a_cell_without_a_value_is_refused() {
    let file = &include_bytes!("workbooks/shown.xlsx")[..];
    let error = Labels::read(file, None, &ReadOptions::new().sheet("error")).unwrap_err();
    assert!(error.to_string().contains("#N/A"), "{error}");
    let error = Matrix::read(file, &ReadOptions::new().sheet("formula")).unwrap_err();
    assert!(error.to_string().contains("formula"), "{error}");
}
