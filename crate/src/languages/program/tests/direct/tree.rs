//! A generated program, and its text. It has a tree of its own, so that the parser is tested too.
//!
//! Invariant: each statement, or head of one, has a line to itself.

use std::cell::Cell;

/// An index into [`Sample::nodes`].
pub type Id = usize;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    Bool,
    Int,
    Thread,
    Colour,
}

impl Kind {
    fn name(self) -> &'static str {
        ["bool", "int", "thread", "Colour"][self as usize]
    }

    /// Every value is a number: `none` is -1.
    pub fn default(self) -> i64 {
        -i64::from(self == Kind::Thread)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Cells {
    One,
    Each,
    Two,
}

pub struct Variable {
    pub kind: Kind,
    pub cells: Cells,
    pub start: Option<Id>,
}

#[derive(Clone)]
pub enum Node {
    Constant(i64, &'static str),
    /// `me`, `other`, `N` or `choose()`.
    Word(&'static str),
    /// The thread of a block.
    Named(usize),
    Local(usize),
    /// A block, and a local of its thread.
    Kept(usize, usize),
    Shared(usize, Option<Id>),
    /// `!`, `-`, or nothing for a number that stands as a condition.
    Prefix(&'static str, Id),
    Infix(&'static str, Id, Id),
    Conditional(Id, Id, Id),
    /// `min`, `max`, `assert`, `assume`, `await` or `fence`.
    BuiltIn(&'static str, Vec<Id>),
    /// `swap`, `fetch_add` or `cas`, with its cell and its operands.
    Update(&'static str, Id, Vec<Id>),
    Call(usize, Vec<Id>),

    Discard(Id),
    Declare(usize, Option<Id>),
    /// With `=`, `+=` or `-=`.
    Assign(Id, &'static str, Id),
    Block(Vec<Id>),
    If(Id, Id, Option<Id>),
    /// `loop`, `while` or `for`, with its condition, what ends each lap, and its body.
    Loop(Option<Id>, Option<Id>, Id),
    Do(Id, Id),
    /// The local, whether it skips `me`, and the body.
    ForIn(usize, bool, Id),
    Jump(Jump, Option<Id>),
    Label(usize),
    Atomic(Id),
    Critical(Id),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Jump {
    Break,
    Continue,
    Return,
    Goto(usize),
}

pub struct Function {
    pub result: Option<Kind>,
    pub params: Vec<usize>,
    pub body: Id,
}

#[derive(Default)]
pub struct Sample {
    pub nodes: Vec<Node>,
    /// Of each node, once the text has been written.
    pub lines: Vec<Cell<usize>>,
    pub shared: Vec<Variable>,
    pub locals: Vec<Kind>,
    pub functions: Vec<Function>,
    /// Each with its number of threads, or `None` for any.
    pub blocks: Vec<(Option<usize>, Id)>,
    pub finale: Option<Id>,
    pub finale_stores: bool,
}

fn tightness(operator: &str) -> usize {
    let levels = ["||", "&&", "== !=", "< <= > >=", "+ -", "* %"];
    levels.iter().position(|it| it.split(' ').any(|it| it == operator)).unwrap() + 1
}

impl Sample {
    pub fn text(&self) -> String {
        let mut lines = vec!["enum Colour { Red, Green, Blue }".to_owned()];
        for (id, Variable { kind, cells, start }) in self.shared.iter().enumerate() {
            let start = start.map(|it| format!(" = {}", self.inline(it, 0, 0))).unwrap_or_default();
            let cells = ["", "[N]", "[2]"][*cells as usize];
            lines.push(format!("shared {} s{id}{cells}{start};", kind.name()));
        }
        for (id, &(size, body)) in self.blocks.iter().enumerate() {
            lines.push(match size {
                None => "threads any".into(),
                Some(1) => format!("thread t{id}"),
                Some(size) => format!("threads {size}"),
            });
            self.statement(body, &mut lines);
        }
        for (id, Function { result, params, body }) in self.functions.iter().enumerate() {
            let params: Vec<_> =
                params.iter().map(|&it| format!("{} v{it}", self.locals[it].name())).collect();
            lines.push(format!(
                "{} f{id}({})",
                result.map_or("void", Kind::name),
                params.join(", ")
            ));
            self.statement(*body, &mut lines);
        }
        if let Some(finale) = self.finale {
            lines.push("final".into());
            self.statement(finale, &mut lines);
        }
        lines.join("\n")
    }

    /// With only the parentheses that an operator of this tightness needs around it.
    fn inline(&self, id: Id, around: usize, line: usize) -> String {
        self.lines[id].set(line);
        let part = |id, around| self.inline(id, around, line);
        let list = |ids: &[Id]| ids.iter().map(|&it| part(it, 0)).collect::<Vec<_>>().join(", ");
        let wrapped = |own, text| if own < around { format!("({text})") } else { text };
        match &self.nodes[id] {
            Node::Constant(_, word) | Node::Word(word) => word.to_string(),
            Node::Named(block) => format!("t{block}"),
            Node::Local(local) => format!("v{local}"),
            Node::Kept(block, local) => format!("t{block}.v{local}"),
            Node::Shared(it, None) => format!("s{it}"),
            Node::Shared(it, Some(index)) => format!("s{it}[{}]", part(*index, 0)),
            Node::Prefix("", inner) => part(*inner, around),
            Node::Prefix(operator, inner) => format!("{operator} {}", part(*inner, 7)),
            Node::Infix(operator, left, right) => {
                let own = tightness(operator);
                wrapped(own, format!("{} {operator} {}", part(*left, own), part(*right, own + 1)))
            }
            Node::Conditional(test, one, other) => {
                wrapped(0, format!("{} ? {} : {}", part(*test, 1), part(*one, 0), part(*other, 0)))
            }
            Node::BuiltIn(name, arguments) => format!("{name}({})", list(arguments)),
            Node::Update(name, cell, operands) => {
                format!("{name}({}, {})", part(*cell, 0), list(operands))
            }
            Node::Call(function, arguments) => format!("f{function}({})", list(arguments)),
            Node::Discard(call) => part(*call, 0),
            Node::Declare(local, value) => {
                let value = value.map(|it| format!(" = {}", part(it, 0))).unwrap_or_default();
                format!("{} v{local}{value}", self.locals[*local].name())
            }
            Node::Assign(target, operator, value) => match (*operator, &*part(*value, 0)) {
                ("+=", "1") => format!("{}++", part(*target, 0)),
                ("-=", "1") => format!("--{}", part(*target, 0)),
                (_, value) => format!("{} {operator} {value}", part(*target, 0)),
            },
            Node::Jump(Jump::Break, _) => "break".into(),
            Node::Jump(Jump::Continue, _) => "continue".into(),
            Node::Jump(Jump::Return, value) => format!("return {}", list(value.as_slice())),
            Node::Jump(Jump::Goto(label), _) => format!("goto l{label}"),
            Node::Label(label) => format!("l{label}:"),
            _ => unreachable!("it has a body"),
        }
    }

    fn statement(&self, id: Id, lines: &mut Vec<String>) {
        let line = lines.len() + 1;
        let part = |id| self.inline(id, 0, line);
        let (head, body) = match self.nodes[id].clone() {
            Node::Block(statements) => {
                lines.push("{".into());
                statements.iter().for_each(|&it| self.statement(it, lines));
                return lines.push("}".into());
            }
            Node::If(test, then, Some(otherwise)) => {
                lines.push(format!("if ({})", part(test)));
                self.statement(then, lines);
                ("else".into(), otherwise)
            }
            Node::Do(body, test) => {
                lines.push("do".into());
                self.statement(body, lines);
                return lines.push(format!("while ({});", self.inline(test, 0, lines.len() + 1)));
            }
            Node::If(test, then, None) => (format!("if ({})", part(test)), then),
            Node::Loop(None, None, body) => ("loop".into(), body),
            Node::Loop(Some(test), None, body) => (format!("while ({})", part(test)), body),
            Node::Loop(test, Some(each), body) => {
                (format!("for (; {}; {})", test.map(part).unwrap_or_default(), part(each)), body)
            }
            Node::ForIn(local, skips_me, body) => {
                (format!("for (v{local} in {})", if skips_me { "others" } else { "threads" }), body)
            }
            Node::Atomic(body) => ("atomic".into(), body),
            Node::Critical(body) => ("critical".into(), body),
            _ => return lines.push(format!("{};", part(id))),
        };
        lines.push(head);
        self.statement(body, lines);
    }
}
