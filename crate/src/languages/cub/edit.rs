//! The change to the source text that puts `fence()` in a guard.

use super::syntax::tree::{Declaration, ExprKind, Transition};
use super::{load, syntax};
use crate::model::TransitionId;
use crate::text::{Edit, Span, is_blank};

/// One edit for each transition of the model that `source` loads as. They do not overlap.
pub fn edits(source: &str, transitions: &[TransitionId]) -> Vec<Edit> {
    // The model's guards are in normal form. Whether parentheses are needed depends on the text.
    let file = syntax::parse(source);
    let declared: Vec<_> = (file.declarations.iter())
        .filter_map(|it| if let Declaration::Transition(it) = it { Some(it) } else { None })
        .collect();
    let Ok(model) = load(source) else { return Vec::new() };
    // One transition of the text may be several of the model.
    let place = |id: TransitionId| {
        declared.partition_point(|it| it.span.start < model.transitions[id].span.start)
    };
    transitions.iter().map(|&id| edit(source, declared[place(id)])).collect()
}

fn edit(source: &str, transition: &Transition) -> Edit {
    let insert =
        |at, text: &str| Edit { span: Span { start: at, end: at }, insert: text.to_owned() };
    let Some((guard, braces)) = &transition.guard else {
        return insert(transition.header_span.end, " requires { fence() }");
    };
    let text = source[braces.start..braces.end].trim_start_matches(is_blank);
    let (start, text) = (braces.end - text.len(), text.trim_end_matches(is_blank));
    match guard.kind {
        ExprKind::Or(_) | ExprKind::Implies(_) | ExprKind::Iff(_) => Edit {
            span: Span { start, end: start + text.len() },
            insert: format!("fence() && ({text})"),
        },
        // At the front it stays out of the reach of any quantifier.
        _ => insert(start, "fence() && "),
    }
}
