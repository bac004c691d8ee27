//! What the editor is told of a program: its names, what is shared, and each statement's steps.

use super::prose::count;
use super::view::{DeclaredName, NameKind, Outline, Statement, TextRange};
use crate::languages::program::{Program, Steps, What};
use crate::text::Span;
use crate::threads::Action;

pub fn names(program: &Program) -> Vec<DeclaredName> {
    let names = program.outline.names.iter().map(|it| DeclaredName {
        name: it.name.clone(),
        detail: it.detail.clone(),
        kind: match it.what {
            What::Shared | What::Local => NameKind::Variable,
            What::Constant | What::Thread => NameKind::Constant,
            What::Type => NameKind::Type,
            What::Variant => NameKind::Constructor,
            What::Function => NameKind::Function,
        },
    });
    names.collect()
}

fn step((action, name): &(Action, Option<String>)) -> String {
    match (action, name) {
        (Action::Load, Some(name)) => format!("load {name}"),
        (Action::Store, Some(name)) => format!("store {name}"),
        (Action::Locked, Some(name)) => {
            format!("wait for its own writes to land, then update {name} at one instant")
        }
        (Action::Locked, None) => {
            "wait for its own writes to land, then run the block at one instant".into()
        }
        (Action::Fence, Some(order)) => {
            format!("a fence ({order}), which waits for nothing on x86")
        }
        (Action::Leave, _) => "leave the critical section".into(),
        _ => "wait for its own writes to land".into(),
    }
}

fn summary(Steps { steps, is_atomic, calls, .. }: &Steps, text: &str) -> String {
    // An operand after one of these may be skipped.
    let is_cut_short = ["&&", "||", "?"].iter().any(|it| text.contains(it));
    let own = match steps.len() {
        _ if *is_atomic => return "Part of the one step of its atomic block".into(),
        0 => "No step of its own".into(),
        1 if is_cut_short => "At most 1 step".into(),
        all if is_cut_short => format!("Up to {all} steps"),
        all => count(all, "step", "steps"),
    };
    match &calls[..] {
        [] if steps.len() > 1 => format!("{own}, and other threads can come between them"),
        [] => own,
        _ => format!("{own}, besides those of {}()", calls.join("() and ")),
    }
}

pub fn outline(program: &Program) -> Outline {
    let text = &program.source;
    // There are too many ranges to count each from the start of the text.
    let mut units = vec![0; text.len() + 1];
    for (at, letter) in text.char_indices() {
        units[at + letter.len_utf8()] = units[at] + letter.len_utf16();
    }
    let range = |span: &Span| TextRange { from: units[span.start], to: units[span.end] };
    let statement = |it: &Steps| Statement {
        range: range(&it.site),
        summary: summary(it, &text[it.site.start..it.site.end]),
        steps: it.steps.iter().map(step).collect(),
    };
    Outline {
        shared: program.outline.shared_uses.iter().map(range).collect(),
        statements: program.outline.statements.values().map(statement).collect(),
    }
}
