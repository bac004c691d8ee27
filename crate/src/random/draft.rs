//! A generated model, as pieces of `.cub` text that can be dropped, reordered and renamed.

use std::fmt;

use fastrand::Rng;

use super::pieces::uses;

#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub number_procs: Option<usize>,
    pub types: Vec<String>,
    pub vars: Vec<String>,
    /// `init`, then each `invariant` and `unsafe`.
    pub properties: Vec<Block>,
    pub transitions: Vec<Block>,
}

/// A property or a transition.
#[derive(Clone, Debug, Default)]
pub struct Block {
    /// Its keyword, name and parameters.
    pub head: String,
    pub conjuncts: Vec<String>,
    pub updates: Vec<String>,
}

impl Block {
    /// An `unsafe` with the parameters that its conjuncts use.
    pub fn bad(conjuncts: Vec<String>) -> Block {
        let params: Vec<_> =
            ["p", "q", "r"].into_iter().filter(|it| uses(&conjuncts, it)).collect();
        Block { head: format!("unsafe ({})", params.join(" ")), conjuncts, updates: Vec::new() }
    }

    fn formula(&self) -> String {
        if self.conjuncts.is_empty() { "true".into() } else { self.conjuncts.join(" && ") }
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(count) = self.number_procs {
            writeln!(f, "number_procs {count}")?;
        }
        for line in self.types.iter().chain(&self.vars) {
            writeln!(f, "{line}")?;
        }
        for it in &self.properties {
            writeln!(f, "{} {{ {} }}", it.head, it.formula())?;
        }
        for it in &self.transitions {
            writeln!(
                f,
                "{} requires {{ {} }} {{ {} }}",
                it.head,
                it.formula(),
                it.updates.join("; ")
            )?;
        }
        Ok(())
    }
}

fn without_each<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|at| [&items[..at], &items[at + 1..]].concat())
}

/// Each way to drop one block, or one piece of a block.
fn smaller_blocks(blocks: &[Block]) -> Vec<Vec<Block>> {
    let mut all: Vec<_> = without_each(blocks).collect();
    for (at, block) in blocks.iter().enumerate() {
        let conjuncts =
            without_each(&block.conjuncts).map(|conjuncts| Block { conjuncts, ..block.clone() });
        let updates =
            without_each(&block.updates).map(|updates| Block { updates, ..block.clone() });
        all.extend(
            updates.chain(conjuncts).map(|it| [&blocks[..at], &[it], &blocks[at + 1..]].concat()),
        );
    }
    all
}

impl Draft {
    /// Drops pieces for as long as what is left still `fails`.
    pub fn shrink(mut self, fails: impl Fn(&Draft) -> bool) -> Draft {
        while let Some(smaller) = self.smaller().into_iter().find(&fails) {
            self = smaller;
        }
        self
    }

    fn smaller(&self) -> Vec<Draft> {
        let this = || self.clone();
        (smaller_blocks(&self.transitions).into_iter())
            .map(|transitions| Draft { transitions, ..this() })
            .chain(
                smaller_blocks(&self.properties)
                    .into_iter()
                    .map(|properties| Draft { properties, ..this() }),
            )
            .chain(without_each(&self.vars).map(|vars| Draft { vars, ..this() }))
            .chain(without_each(&self.types).map(|types| Draft { types, ..this() }))
            .collect()
    }

    /// The same model with its declarations, constructors, conjuncts and updates in another order,
    /// and other names.
    pub fn disguised(&self, seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let mut draft = self.clone();
        rng.shuffle(&mut draft.vars);
        rng.shuffle(&mut draft.transitions);
        for block in draft.properties.iter_mut().chain(&mut draft.transitions) {
            rng.shuffle(&mut block.conjuncts);
            let fence = block.updates.first().is_some_and(|it| it == "store_fence()");
            rng.shuffle(&mut block.updates[usize::from(fence)..]);
        }
        for line in &mut draft.types {
            if let Some((head, constructors)) = line.split_once(" = ") {
                let mut constructors: Vec<_> = constructors.split(" | ").collect();
                rng.shuffle(&mut constructors);
                *line = format!("{head} = {}", constructors.join(" | "));
            }
        }

        let salt = rng.u8(..);
        let rename = |piece: &str| {
            let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
            let letter = char::from(
                b'A' + word.bytes().fold(salt, |sum, it| sum.wrapping_mul(31) ^ it) % 26,
            );
            match word {
                "p" | "q" | "r" => format!("{}_{piece}", letter.to_ascii_lowercase()),
                "True" | "False" | "SYS_PROCS" => piece.into(),
                _ if word.starts_with(char::is_uppercase) => format!("{letter}{piece}"),
                _ => piece.into(),
            }
        };
        draft
            .to_string()
            .split_inclusive(|c: char| !c.is_alphanumeric() && c != '_')
            .map(rename)
            .collect()
    }
}
