//! Terms as `.cub` text.
//!
//! Invariant: a formula's text can stand between `&&`s as it is.

use super::Writer;
use super::names::{NOBODY, SIZE};
use crate::model::{Op, print};
use crate::threads::{GroupId, LocalId, Shape, Term};

/// Where a term stands.
#[derive(Clone, Copy)]
pub struct Setting<'w> {
    pub writer: &'w Writer<'w>,
    pub group: GroupId,
    /// The thread that `p` is, if that is known.
    pub thread: Option<usize>,
    /// Whose view of memory it is, with its `@`, outside a transition.
    pub viewer: &'w str,
}

pub fn param(index: usize) -> String {
    ["p", "q", "r", "s"].get(index).map_or_else(|| format!("q{index}"), |&name| name.into())
}

impl Setting<'_> {
    pub fn array(&self, group: GroupId, local: LocalId) -> &str {
        let names = self.writer.names;
        &names.arrays[names.array_of[group][&local]].name
    }

    pub fn value(&self, term: &Term) -> String {
        let Writer { threads, names, .. } = self.writer;
        match term {
            Term::Bool(value) => if *value { "True" } else { "False" }.into(),
            Term::Variant(id, index) => names.variants[*id][*index].clone(),
            Term::Nobody => NOBODY.into(),
            Term::Member(group) => names.members[*group][0].clone(),
            Term::Size => SIZE.into(),
            Term::Param(index) => param(*index),
            Term::Process(number) if self.thread == Some(*number) => param(0),
            Term::Process(number) => format!("#{}", number + 1),
            Term::Local(local) => format!("{}[p]", self.array(self.group, *local)),
            Term::Kept(group, local) => {
                format!("{}[#{}]", self.array(*group, *local), threads.members(*group).start + 1)
            }
            Term::Cell(shared, index) => {
                let (viewer, cells) = (self.viewer, &names.shared[*shared]);
                match (threads.shared[*shared].shape, index.as_deref()) {
                    (Shape::PerThread, Some(at)) => {
                        format!("{viewer}{}[{}]", cells[0], self.value(at))
                    }
                    (_, at) => {
                        let at = at.and_then(Term::as_number).unwrap_or(0);
                        format!("{viewer}{}", cells[at as usize])
                    }
                }
            }
            Term::Sum(constant, parts) => self.sum(*constant, parts),
            Term::Remainder(of, modulus) => match **of {
                Term::Sum(..) => format!("({}) % {modulus}", self.value(of)),
                _ => format!("{} % {modulus}", self.value(of)),
            },
            Term::Compare(..) | Term::Not(_) | Term::And(_) | Term::Or(_) => {
                format!("case | {} : True | _ : False", self.formula(term))
            }
            Term::Word(..) => unreachable!("threads with machine words have no model"),
            Term::Me | Term::Other => unreachable!("a step has names for its threads"),
        }
    }

    fn sum(&self, constant: i64, parts: &[(i64, Term)]) -> String {
        let multiples = parts.iter().map(|(factor, part)| {
            let text = match part {
                Term::Remainder(..) if *factor != 1 => format!("({})", self.value(part)),
                _ => self.value(part),
            };
            (*factor, if factor.abs() == 1 { text } else { format!("{} * {text}", factor.abs()) })
        });
        let mut summands: Vec<_> = multiples.collect();
        if parts.is_empty() || constant != 0 {
            summands.push((constant, constant.abs().to_string()));
        }
        summands.sort_by_cached_key(|summand| summand.0 < 0);
        let signed = |(nth, (factor, text)): (usize, (i64, String))| {
            let signs = if nth == 0 { ["", "-"] } else { [" + ", " - "] };
            format!("{}{text}", signs[usize::from(factor < 0)])
        };
        summands.into_iter().enumerate().map(signed).collect()
    }

    pub fn formula(&self, term: &Term) -> String {
        let each = |parts: &[Term]| parts.iter().map(|it| self.formula(it)).collect::<Vec<_>>();
        match term {
            Term::Bool(value) => value.to_string(),
            Term::Compare(op @ (Op::Lt | Op::Le), sides) if sides[0].as_number().is_some() => {
                let sign = if *op == Op::Lt { ">" } else { ">=" };
                format!("{} {sign} {}", self.value(&sides[1]), self.value(&sides[0]))
            }
            Term::Compare(op, sides) => {
                let [left, right] = sides.each_ref().map(|side| self.value(side));
                format!("{left} {} {right}", print::operator(*op))
            }
            Term::Not(variable) => format!("{} = False", self.value(variable)),
            Term::And(parts) => each(parts).join(" && "),
            Term::Or(parts) => format!("({})", each(parts).join(" || ")),
            variable => format!("{} = True", self.value(variable)),
        }
    }
}
