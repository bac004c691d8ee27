//! What stands at the top of a program. Each name holds in all of it, whatever the order.

use super::code::{Builder, Runner};
use super::types::Typed;
use super::{Global, Lowering, What};
use crate::languages::program::syntax::tree::{
    Block, Count, Declaration, Expr, ExprKind, Name, Start, Variable,
};
use crate::model::MAX_PROCESSES;
use crate::text::{Diagnostic, Span, quote};
use crate::threads::{Code, Enum, Group, Op, Shape, Shared, Size, Term, Type};

/// The most cells of a fixed array. An access with an unknown index is a step for each.
const MAX_LENGTH: usize = 256;

impl<'t> Lowering<'t> {
    pub(super) fn program(&mut self, declarations: &'t [Declaration<'t>]) {
        self.name_types(declarations);
        let shared = self.name_values(declarations);
        self.count_threads(declarations);
        for declaration in declarations {
            if let Declaration::Const(variables) = declaration {
                variables.iter().for_each(|it| self.check_constant(it.name));
            }
        }
        for (id, variable) in shared.into_iter().enumerate() {
            if self.lay_out(id, variable).is_none() {
                self.globals.insert(variable.name.text, Global::Unknown);
            }
        }
        for declaration in declarations {
            if let Declaration::Threads { body, span, .. } = declaration {
                let (code, outermost) = self.body(Runner::Thread, body, *span);
                self.threads.groups[self.outermost.len()].code = code;
                self.outermost.push(outermost);
            }
        }
        for declaration in declarations {
            if let Declaration::Final { body, span } = declaration {
                let (code, _) = self.body(Runner::Finale, body, *span);
                if self.threads.finale.replace(code).is_some() {
                    let keyword = Span { end: span.start + "final".len(), ..*span };
                    self.refuse::<()>("a program has only one `final`", "join the two", keyword);
                }
            }
        }
        for declaration in declarations {
            if let Declaration::Function(function) = declaration {
                self.check_if_unused(function);
            }
        }
    }

    fn repeated(&mut self, name: Name) {
        let message = format!("{} is already declared", quote(name.text));
        self.refuse::<()>(message, "give this one another name", name.span);
    }

    fn define(&mut self, name: Name<'t>, meaning: Global<'t>, what: What, detail: String) {
        if name.text == "N" && what != What::Constant {
            self.refuse::<()>("`N` is the number of threads", "choose another name", name.span);
        } else if self.globals.contains_key(name.text) {
            self.repeated(name);
        } else {
            self.globals.insert(name.text, meaning);
            self.declare(name.text, name.span, what, detail);
        }
    }

    fn name_types(&mut self, declarations: &'t [Declaration<'t>]) {
        for declaration in declarations {
            let Declaration::Enum(name, variants) = declaration else { continue };
            let id = self.threads.enums.len();
            if self.enums.insert(name.text, id).is_some() {
                self.repeated(*name);
            }
            self.declare(name.text, name.span, What::Type, "enum".into());
            for (index, &variant) in variants.iter().enumerate() {
                self.define(variant, Global::Variant(id, index), What::Variant, name.text.into());
            }
            let variants = variants.iter().map(|it| it.text.into()).collect();
            self.threads.enums.push(Enum { name: name.text.into(), variants });
        }
    }

    /// Gives the declaration of each shared variable.
    fn name_values(&mut self, declarations: &'t [Declaration<'t>]) -> Vec<&'t Variable<'t>> {
        let mut shared = Vec::new();
        for declaration in declarations {
            match declaration {
                Declaration::Shared(type_name, is_atomic, variables) => {
                    let kind = self.resolve_type(*type_name);
                    for variable @ Variable { name, length, .. } in variables {
                        let length = length.as_ref().map(|it| format!("[{}]", self.text(it.span)));
                        let detail = format!(
                            "shared {}{} {}{}",
                            if *is_atomic { "atomic " } else { "" },
                            type_name.text,
                            name.text,
                            length.unwrap_or_default()
                        );
                        let meaning =
                            kind.map_or(Global::Unknown, |_| Global::Shared(shared.len()));
                        self.define(*name, meaning, What::Shared, detail);
                        self.outline.shared_uses.push(name.span);
                        let Some(kind) = kind else { continue };
                        let (name, span, start) = (name.text.into(), name.span, Vec::new());
                        self.threads.shared.push(Shared {
                            name,
                            kind,
                            shape: Shape::Single,
                            start,
                            span,
                        });
                        self.atomics.extend(is_atomic.then_some(shared.len()));
                        shared.push(variable);
                    }
                }
                Declaration::Const(variables) => {
                    for Variable { name, length, start } in variables {
                        let meaning = match (length, start) {
                            (None, Start::Value(value)) => Some(Global::Pending(value)),
                            _ => self.refuse(
                                "a constant is one number",
                                "write `const SIZE = 4;`",
                                name.span,
                            ),
                        };
                        self.define(
                            *name,
                            meaning.unwrap_or(Global::Unknown),
                            What::Constant,
                            "const".into(),
                        );
                    }
                }
                Declaration::Threads { name, .. } => {
                    if let Some(name) = name {
                        let meaning = Global::Group(self.threads.groups.len());
                        self.define(*name, meaning, What::Thread, "thread".into());
                    }
                    let name = name.map(|it| it.text.into());
                    self.threads.groups.push(Group {
                        name,
                        size: Size::Any,
                        code: Code::default(),
                    });
                }
                Declaration::Function(function) => {
                    let name = function.name;
                    if ["await", "assert", "assume", "fence"].contains(&name.text) {
                        let message = format!("`{}` is built in", name.text);
                        self.refuse::<()>(message, "give this function another name", name.span);
                    } else if self.functions.insert(name.text, function).is_some() {
                        self.repeated(name);
                    }
                    let params: Vec<_> = function
                        .params
                        .iter()
                        .map(|it| format!("{} {}", it.0.text, it.1.text))
                        .collect();
                    let detail =
                        format!("{} {}({})", function.result.text, name.text, params.join(", "));
                    self.declare(name.text, name.span, What::Function, detail);
                }
                Declaration::Enum(..) | Declaration::Final { .. } => {}
            }
        }
        shared
    }

    fn count_threads(&mut self, declarations: &'t [Declaration<'t>]) {
        let (mut group, mut least) = (0, 0);
        for declaration in declarations {
            let Declaration::Threads { count, span, .. } = declaration else { continue };
            let size = match count {
                Count::Any => Size::Any,
                Count::One => Size::Exactly(1),
                Count::Exactly(count) => Size::Exactly(
                    self.amount(count, "the number of threads", MAX_PROCESSES).unwrap_or(2),
                ),
            };
            least += size.fixed().unwrap_or(1);
            if least > MAX_PROCESSES && self.errors.is_empty() {
                let message = format!("this passes the limit of {MAX_PROCESSES} threads in all");
                let help = "write `threads any` to check every number at once";
                self.refuse::<()>(
                    message,
                    help,
                    Span { end: span.start + "thread".len(), ..*span },
                );
            }
            self.threads.groups[group].size = size;
            group += 1;
        }
        if group == 0 && self.errors.is_empty() {
            let end = self.source.trim_end().len();
            let help = "add `threads any { ... }`, `threads 2 { ... }` or `thread name { ... }`";
            self.refuse::<()>("the program has no threads", help, Span { start: end, end });
        }
        self.total = Some(self.threads.total());
    }

    /// A constant from 1 to `most`.
    fn amount(&mut self, expr: &'t Expr<'t>, what: &str, most: usize) -> Option<usize> {
        let number = self.fixed_number(expr)?;
        let amount = usize::try_from(number).ok().filter(|it| (1..=most).contains(it));
        amount.or_else(|| {
            self.fail(Diagnostic::new(format!("{what} must be from 1 to {most}"), expr.span))
        })
    }

    fn check_constant(&mut self, name: Name<'t>) {
        let value = self.name(name.text, name.span).and_then(|it| it.term.as_number());
        if name.text == "N" && value.is_some() && value != self.threads.total().map(|it| it as i64)
        {
            let message = "`N` is the number of threads, and this is another number";
            self.refuse::<()>(
                message,
                "choose another name, or write `threads N { ... }`",
                name.span,
            );
        }
    }

    /// The value of an expression that nobody runs.
    fn unchanging(&mut self, expr: &'t Expr<'t>, kind: Type) -> Option<Term> {
        let outer = std::mem::take(&mut self.code);
        let value = self.expression_of(expr, kind);
        let is_pure = std::mem::replace(&mut self.code, outer).len() == 0;
        match value? {
            term if is_pure && !term.is_formula() => Some(term),
            _ => self.refuse("this must be a constant", "write the value itself", expr.span),
        }
    }

    fn fixed_number(&mut self, expr: &'t Expr<'t>) -> Option<i64> {
        self.unchanging(expr, Type::Int)?.as_number().or_else(|| {
            let help = "with `threads any`, `N` is not one: use it as it is, as in `flag[N]`";
            self.refuse("this must be a constant number", help, expr.span)
        })
    }

    /// Works a constant out, on its first use.
    pub(super) fn constant(&mut self, name: &'t str, value: &'t Expr<'t>) -> Option<Typed> {
        self.globals.insert(name, Global::Busy);
        let number = self.fixed_number(value);
        self.globals.insert(name, number.map_or(Global::Unknown, Global::Number));
        number.map(Typed::number)
    }

    fn lay_out(&mut self, id: usize, variable: &'t Variable<'t>) -> Option<()> {
        let shape = match &variable.length {
            None => Shape::Single,
            Some(Expr { kind: ExprKind::Name("N"), .. }) => Shape::PerThread,
            Some(length) => Shape::Fixed(self.amount(length, "an array's length", MAX_LENGTH)?),
        };
        let kind = self.threads.shared[id].kind;
        let start = match (&variable.start, shape, self.threads.total()) {
            (Start::Default, ..) => vec![kind.default_value()],
            (Start::Value(value), ..) => vec![self.unchanging(value, kind)?],
            (Start::List(values, span), Shape::Fixed(cells), _)
            | (Start::List(values, span), Shape::PerThread, Some(cells)) => {
                if values.len() > cells {
                    let message = format!("there are {} values for {cells} cells", values.len());
                    return self.refuse(message, "remove some, or make the array longer", *span);
                }
                let mut start: Vec<_> =
                    values.iter().map(|it| self.unchanging(it, kind)).collect::<Option<_>>()?;
                start.resize(cells, kind.default_value());
                start
            }
            (Start::List(_, span), ..) => {
                let message = "a list of values needs an array with a fixed number of cells";
                return self.refuse(message, "write one value, with no braces", *span);
            }
        };
        (self.threads.shared[id].shape, self.threads.shared[id].start) = (shape, start);
        Some(())
    }

    /// The code of a block, and the locals that are declared directly in it.
    fn body(
        &mut self,
        runner: Runner,
        block: &'t Block<'t>,
        span: Span,
    ) -> (Code, Vec<(&'t str, usize)>) {
        self.code = Builder::new(runner);
        self.code.frame = self.frame_for(block);
        self.statements(&block.statements);
        self.code.place(self.code.frame.exit);
        self.code.site = block.close;
        self.code.emit(Op::End);
        let scope = &self.code.frame.scope;
        let outermost = scope.iter().filter_map(|&(name, id)| Some((name, id?))).collect();
        (std::mem::take(&mut self.code).finish(span), outermost)
    }
}
