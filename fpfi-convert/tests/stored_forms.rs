//! Serde forms that every release must read and write.
#![cfg(feature = "serde")]

use std::fmt::Debug;

use fpfi_convert::fpfi_core::{Condition, Order, Statistic};
use fpfi_convert::*;

macro_rules! assert_stored {
    ($value:expr, $json:literal $(, refuses $bad:literal)*) => {{
        let value = $value;
        assert_eq!(serde_json::to_string(&value).unwrap(), $json);
        assert_same(&value, serde_json::from_str($json).ok(), true);
        $(assert_same(&value, serde_json::from_str($bad).ok(), false);)*
    }};
}

fn assert_same<T: PartialEq + Debug>(value: &T, read: Option<T>, is_valid: bool) {
    assert_eq!(read.as_ref(), is_valid.then_some(value));
}

#[test]
fn forms_are_pinned_and_validated() {
    let nested = || Involution::from_pairs([(0, 3), (1, 2)]).unwrap();
    assert_stored!(nested(), "[3,2,1,0]", refuses "[0,1]", refuses "[1,2,0]");
    assert_stored!(PartialMatching::from_pairs(3, [(0, 2)]).unwrap(), "[2,1,0]", refuses "[1,1]");
    assert_stored!(ImageArray::from(nested()), "[3,2,1,0]", refuses "[4,3,2,1]");
    assert_stored!(PerfectMatching::from(nested()), "[[0,3],[1,2]]", refuses "[[0,1],[1,2]]");
    assert_stored!(Partition::from(nested()), "[[0,3],[1,2]]", refuses "[[0,1,2,3]]");
    assert_stored!(Cycles::from(nested()), "[[0,3],[1,2]]", refuses "[[0,4000000000]]");
    assert_stored!(Order::ALL.to_vec(), r#"["prissette","lex","gray"]"#);
    assert_stored!(
        Statistic::ALL.to_vec(),
        r#"["crossings","nestings","sign","genus","components","short"]"#
    );
    assert_stored!("genus=1..2".parse::<Condition>().unwrap(), r#""genus=1..2""#, refuses r#""genus=2..1""#);
}
