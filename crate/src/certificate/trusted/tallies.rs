//! How many processes are of each kind, for the invariants that count.
//!
//! A tally sorts the processes into kinds, by any tests at all. `(tally-1 s 0)` is the number of
//! running processes that are of the first kind in `s`.
//!
//! Invariant: all that is said of those numbers is true of any partition of any finite set.

use super::smt::{self, and, or};

/// Each process counts once: the conditions under which each of `named` is a new running one.
fn firsts(named: &[String]) -> Vec<String> {
    let first = |(at, own): (usize, &String)| {
        let earlier = named[..at].iter().map(|it| format!("(distinct {own} {it})"));
        and(earlier.chain([format!("(running {own})")]).collect())
    };
    named.iter().enumerate().map(first).collect()
}

/// How many of `named` pass a test.
fn number(named: &[String], test: &dyn Fn(&str) -> String) -> String {
    let one = |(first, own): (String, &String)| format!("(ite (and {first} {}) 1 0)", test(own));
    smt::sum(firsts(named).into_iter().zip(named).map(one).collect(), false)
}

fn is_among(named: &[String]) -> String {
    or(named.iter().map(|it| format!("(= q {it})")).collect())
}

/// There is a process, and there are no fewer than these.
pub fn size(named: &[String]) -> String {
    format!("(and (<= 1 processes) (<= {} processes))", number(named, &|_| "true".into()))
}

pub struct Tally<'a> {
    pub nth: usize,
    /// Tests of the process `q` in the state `s`. It is of the first kind whose test it passes, or
    /// else of the last.
    pub kinds: &'a [String],
}

impl Tally<'_> {
    pub fn declaration(&self) -> String {
        let Tally { nth, kinds } = *self;
        let tests = &kinds[..kinds.len() - 1];
        let cases: String =
            tests.iter().zip(0..).map(|(it, kind)| format!("\n  (ite {it} {kind}")).collect();
        format!(
            "\n; (tally-{nth} s k) is the number of running processes whose kind-{nth} is k.
(define-fun kind-{nth} ((s State) (q Proc)) Int{cases}\n  {}{})
(declare-fun tally-{nth} (State Int) Int)\n",
            tests.len(),
            ")".repeat(tests.len())
        )
    }

    fn is_of(&self, kinds: &[usize], state: &str, process: &str) -> String {
        or(kinds
            .iter()
            .map(|it| format!("(= (kind-{} {state} {process}) {it})", self.nth))
            .collect())
    }

    fn total(&self, kinds: &[usize], state: &str) -> String {
        smt::sum(
            kinds.iter().map(|it| format!("(tally-{} {state} {it})", self.nth)).collect(),
            false,
        )
    }

    /// The number of processes of these kinds, but for those that are `named`.
    fn others(&self, kinds: &[usize], state: &str, named: &[String]) -> String {
        let known = number(named, &|it| self.is_of(kinds, state, it));
        format!("(- {} {known})", self.total(kinds, state))
    }

    fn adds_up(&self, state: &str) -> String {
        format!("(= processes {})", self.total(&Vec::from_iter(0..self.kinds.len()), state))
    }

    /// Each kind has those of `named` that are of it, and more exactly if another process is.
    pub fn bounds(&self, named: &[String]) -> String {
        let mut facts = vec![self.adds_up("now")];
        for kind in 0..self.kinds.len() {
            let is_another =
                format!("(not {}) {}", is_among(named), self.is_of(&[kind], "now", "q"));
            facts.push(format!(
                "(let ((others {})) (and (<= 0 others) (= (< 0 others) {})))",
                self.others(&[kind], "now", named),
                smt::someone(&["q".into()], &is_another)
            ));
        }
        smt::all(&facts)
    }

    /// If none but `named` cease to be of these kinds, then the others of them grow no fewer.
    pub fn change(&self, kinds: &[usize], named: &[String]) -> String {
        let kinds: Vec<_> = (0..self.kinds.len()).filter(|it| kinds.contains(it)).collect();
        let [was, is] = ["now", "next"].map(|state| self.is_of(&kinds, state, "q"));
        let stay =
            smt::everyone(&["q".into()], &format!("(or {} (=> {was} {is}))", is_among(named)));
        let [before, after] = ["now", "next"].map(|state| self.others(&kinds, state, named));
        format!(
            "(let ((others {after}))\n  (and (<= 0 others) {} {}\n  (=> {stay} (<= {before} others))))",
            self.adds_up("now"),
            self.adds_up("next")
        )
    }
}
