//! SMT-LIB's terms, as text.
//!
//! Invariant: a pattern only tells z3 which instances of a quantifier to try. It has no meaning.

use crate::model::Rational;

/// `(operator part ...)`, or the only part, or `unit` if there is none.
pub fn fold(operator: &str, unit: &str, mut parts: Vec<String>) -> String {
    parts.retain(|it| it != unit);
    match &parts[..] {
        [] => unit.into(),
        [only] => only.clone(),
        _ => format!("({operator} {})", parts.join(" ")),
    }
}

pub fn and(parts: Vec<String>) -> String {
    fold("and", "true", parts)
}

pub fn or(parts: Vec<String>) -> String {
    fold("or", "false", parts)
}

/// A conjunction with a line for each part.
pub fn all(parts: &[String]) -> String {
    format!("(and true\n  {})", parts.join("\n  "))
}

pub fn ite(condition: &str, then: &str, otherwise: &str) -> String {
    match condition {
        "true" => then.into(),
        _ => format!("(ite {condition} {then} {otherwise})"),
    }
}

/// Each word with a space before it.
pub fn spaced(words: &[String]) -> String {
    words.iter().map(|it| format!(" {it}")).collect()
}

pub fn distinct(processes: &[String]) -> String {
    if processes.len() < 2 { "true".into() } else { format!("(distinct{})", spaced(processes)) }
}

pub fn running(processes: &[String]) -> Vec<String> {
    processes.iter().map(|it| format!("(running {it})")).collect()
}

pub fn binders(processes: &[String]) -> String {
    processes.iter().map(|it| format!(" ({it} Proc)")).collect()
}

pub fn named(process: usize) -> String {
    format!("process-{}", process + 1)
}

/// Just `body` if there are no `binders`.
pub fn forall(binders: &str, pattern: &str, body: &str) -> String {
    match binders.trim_start() {
        "" => body.into(),
        binders => format!("(forall ({binders}) (! {body} :pattern ({pattern})))"),
    }
}

/// `term`, which is a function of `binders`, is `value`.
pub fn equation(binders: &str, term: &str, value: &str) -> String {
    forall(binders, term, &format!("(= {term} {value})"))
}

/// `body` holds of all running `processes`, equal ones too.
pub fn everyone(processes: &[String], body: &str) -> String {
    let running = running(processes);
    let body = format!("(=> {} {body})", and(running.clone()));
    forall(&binders(processes), &running.join(" "), &body)
}

/// `body` holds of some running `processes`.
pub fn someone(processes: &[String], body: &str) -> String {
    if processes.is_empty() {
        return body.into();
    }
    let running = running(processes).join(" ");
    let binders = binders(processes);
    format!("(exists ({}) (! (and {running} {body}) :pattern ({running})))", &binders[1..])
}

pub fn number(value: Rational, is_real: bool) -> String {
    let size = match (value.numer().unsigned_abs(), value.denom()) {
        (whole, 1) => format!("{whole}{}", if is_real { ".0" } else { "" }),
        (above, below) => format!("(/ {above}.0 {below}.0)"),
    };
    if *value.numer() < 0 { format!("(- {size})") } else { size }
}

pub fn times(factor: Rational, term: String, is_real: bool) -> String {
    if factor == Rational::ONE { term } else { format!("(* {} {term})", number(factor, is_real)) }
}

pub fn sum(terms: Vec<String>, is_real: bool) -> String {
    fold("+", if is_real { "0.0" } else { "0" }, terms)
}
