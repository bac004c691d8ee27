//! Stable sorting in little code.
//!
//! The standard sorts compile to several kilobytes for each element type and key, which over the
//! whole crate is a tenth of the page's download. Here all long slices share one copy of them.

/// Up to this length, insertion is the fastest sort anyway.
const SHORT: usize = 20;

pub trait Sorting<T> {
    fn arrange(&mut self)
    where
        T: Ord;

    fn arrange_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    /// For a key that is costly to compute.
    fn arrange_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Sorting<T> for [T] {
    fn arrange(&mut self)
    where
        T: Ord,
    {
        arrange(self, T::lt);
    }

    fn arrange_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        arrange(self, |a, b| key(a) < key(b));
    }

    fn arrange_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let order = order(keys.len(), &mut |a, b| keys[a] < keys[b]);
        permute(order, &mut |a, b| self.swap(a, b));
    }
}

pub trait Gather: Iterator + Sized {
    /// `collect` for a B-tree, whose own would bring a copy of the standard sort with it.
    fn gather<C: Default + Extend<Self::Item>>(self) -> C {
        let mut tree = C::default();
        tree.extend(self);
        tree
    }
}

impl<I: Iterator> Gather for I {}

fn arrange<T>(items: &mut [T], mut less: impl FnMut(&T, &T) -> bool) {
    if items.len() > SHORT {
        let order = order(items.len(), &mut |a, b| less(&items[a], &items[b]));
        return permute(order, &mut |a, b| items.swap(a, b));
    }
    for next in 1..items.len() {
        let mut at = next;
        while at > 0 && less(&items[at], &items[at - 1]) {
            items.swap(at, at - 1);
            at -= 1;
        }
    }
}

/// For each place, the index of the item that belongs there.
#[inline(never)]
fn order(length: usize, less: &mut dyn FnMut(usize, usize) -> bool) -> Vec<usize> {
    let mut order: Vec<usize> = (0..length).collect();
    order.sort_by(|&a, &b| less(b, a).cmp(&less(a, b)));
    order
}

/// Follows each cycle of `order`, marking a place as done by pointing it at itself.
#[inline(never)]
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == start || source == place {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_stable_sort_on_short_and_long_slices() {
        for length in 0..5 * SHORT {
            for modulus in [1, 3, 17, 1009] {
                let items: Vec<_> =
                    (0..length).map(|i| ((i * i + 7) * 389 % modulus, !i)).collect();
                let after = |sort: fn(&mut [(usize, usize)])| {
                    let mut copy = items.clone();
                    sort(&mut copy);
                    copy
                };
                let by_first = after(|it| it.sort_by_key(|pair| pair.0));
                assert_eq!(after(|it| it.arrange_by_key(|pair| pair.0)), by_first);
                assert_eq!(after(|it| it.arrange_by_cached_key(|pair| pair.0)), by_first);
                assert_eq!(after(|it| it.arrange()), after(|it| it.sort()));
            }
        }
    }
}
