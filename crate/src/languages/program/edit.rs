//! The change to a program's text that puts `fence();` after a statement.
//!
//! Invariant: the fence runs exactly when the statement has, and the text around it keeps its layout.

use super::syntax;
use super::syntax::tree::{Block, Declaration, Kind, Statement};
use crate::text::{Edit, Lines, Span};

/// What a statement is part of.
#[derive(Clone, Copy)]
enum Parent {
    Block,
    /// It is the body of an `if` or a loop, with no braces.
    Head,
    /// It stands between the parentheses of a `for`.
    Clause,
}

/// One edit for each of these statements of a program that loads. They do not overlap.
pub fn edits(source: &str, statements: &[Span]) -> Vec<Edit> {
    let declarations = syntax::parse(source).unwrap_or_default();
    let bodies = declarations.iter().filter_map(|declaration| match declaration {
        Declaration::Threads { body, .. } => Some(body),
        Declaration::Function(function) => Some(&function.body),
        _ => None,
    });
    let top: Vec<_> = bodies.flat_map(|body: &Block| &body.statements).collect();
    let lines = Lines::new(source);
    let edit = |&span: &Span| {
        let after = |at, insert| Edit { span: Span { start: at, end: at }, insert };
        match parent(&top, Parent::Block, span) {
            Parent::Clause => after(span.end, ", fence()".into()),
            Parent::Head => {
                Edit { span, insert: format!("{{ {} fence(); }}", &source[span.start..span.end]) }
            }
            Parent::Block => match own_line(&lines, span) {
                Some((at, opening)) => after(at, format!("{opening}fence();")),
                None => after(span.end, " fence();".into()),
            },
        }
    };
    statements.iter().map(edit).collect()
}

fn parent(siblings: &[&Statement], theirs: Parent, span: Span) -> Parent {
    let holds = |it: &&&Statement| it.span.start <= span.start && span.end <= it.span.end;
    let Some(holder) = siblings.iter().find(holds).filter(|it| it.span != span) else {
        return theirs;
    };
    let own = match &holder.kind {
        Kind::Block(_) | Kind::Atomic(_) | Kind::Critical(_) => Parent::Block,
        Kind::Labelled(..) => theirs,
        Kind::Loop { body, .. } if span.start < body.span.start => Parent::Clause,
        _ => Parent::Head,
    };
    parent(&holder.children(), own, span)
}

/// If no code follows the statement on its line: where that line ends, and what opens the next.
fn own_line(lines: &Lines, span: Span) -> Option<(usize, String)> {
    let source = lines.source;
    let end = source[span.end..].find(['\n', '\r'])? + span.end;
    let after = source[span.end..end].trim();
    let before = lines.before(span.start);
    let indent = &before[..before.len() - before.trim_start().len()];
    let line_end = if source[end..].starts_with("\r\n") { "\r\n" } else { &source[end..=end] };
    (after.is_empty() || after.starts_with("//")).then(|| (end, format!("{line_end}{indent}")))
}
