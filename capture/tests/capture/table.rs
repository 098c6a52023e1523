//! The bounded table against a plain list in order of use.

use crate::Random;
use sigcodec_capture::BoundedTable;

#[test]
fn the_table_behaves_as_a_list_in_order_of_use() {
    let mut random = Random(5);
    let mut table = BoundedTable::new(6, 100);
    let mut list: Vec<(usize, usize)> = Vec::new();
    for _ in 0..5000 {
        let key = random.below(12);
        let old = list
            .iter()
            .position(|entry| entry.0 == key)
            .map(|at| list.remove(at).1);
        match random.below(4) {
            0 => assert_eq!(table.remove(&key), old),
            1 => {
                assert_eq!(table.get_mut(&key).copied(), old);
                list.extend(old.map(|size| (key, size)));
            }
            _ => {
                let size = random.below(36);
                let mut dropped = Vec::new();
                assert_eq!(
                    table.insert(key, size, size, |key, size| dropped.push((key, size))),
                    old
                );
                list.push((key, size));
                let mut expected = Vec::new();
                while list.len() > 6 || list.iter().map(|entry| entry.1).sum::<usize>() > 100 {
                    expected.push(list.remove(0));
                }
                assert_eq!(dropped, expected);
            }
        }
        assert_eq!(
            (table.len(), table.oldest()),
            (list.len(), list.first().map(|entry| &entry.1))
        );
    }
    assert_eq!(
        Vec::from_iter(std::iter::from_fn(|| table.pop_oldest())),
        list
    );
    assert!(table.is_empty());
}

#[test]
fn a_value_that_can_never_fit_is_handed_back_and_costs_no_other() {
    let mut table = BoundedTable::new(6, 100);
    let mut dropped = Vec::new();
    table.insert(1, "small", 1, |_, value| dropped.push(value));
    table.insert(2, "huge", 101, |_, value| dropped.push(value));
    assert_eq!((dropped, table.len()), (vec!["huge"], 1));
}
