//! Each input that fuzzing has found a fault with.

use super::promises;
use crate::features::testing::path_of;
use crate::workspace::Workspace;

const TEXTS: &[(&str, &str)] = &[];

#[test]
fn earlier_finds_stay_mended() {
    for (name, text) in TEXTS {
        for choices in 0..12 {
            assert_eq!(promises::of_a_text(&Workspace::new(false), &path_of(name), text, choices), Ok(()), "{text:?}");
        }
    }
}
