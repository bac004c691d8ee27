//! A generated program, run as `docs/programs.md` says, on store buffers of its own.
//!
//! Invariant: it uses nothing else in the crate. It does no work on locals ahead of time, where the
//! translation does all that it can.

use super::tree::{Cells, Id, Jump, Node, Sample};

/// A variable and an index.
pub type Address = (usize, usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    /// Goes on with a node from a stage. One that stays on the stack marks what a jump must leave.
    At(Id, usize),
    Unwind(Jump),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fate {
    Running,
    Ended,
    Stopped,
    /// At a line, and whether by an index.
    Failed(usize, bool),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Thread {
    tasks: Vec<Task>,
    values: Vec<i64>,
    locals: Vec<i64>,
    pub buffer: Vec<(Address, i64)>,
    pub critical: usize,
    pub fate: Fate,
}

/// The last thread runs `final`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct World {
    pub memory: Vec<Vec<i64>>,
    pub threads: Vec<Thread>,
}

pub struct Interpreter<'s> {
    pub sample: &'s Sample,
    /// The block of each thread.
    pub cast: Vec<usize>,
    pub buffered: bool,
}

/// One thread's move, as far as it has got.
#[derive(Clone)]
struct Move {
    world: World,
    me: usize,
    /// How deep in `atomic` it is, and memory as it was before.
    atomic: (usize, Vec<Vec<i64>>),
    /// Something has happened after which others may move.
    is_over: bool,
    progress: bool,
}

impl Move {
    fn own(&mut self) -> &mut Thread {
        &mut self.world.threads[self.me]
    }

    fn pop(&mut self) -> i64 {
        self.own().values.pop().unwrap()
    }

    fn push(&mut self, value: impl Into<i64>) {
        self.own().values.push(value.into());
    }

    /// Runs the nodes in order, and then goes on with `id` at `stage`.
    fn then(&mut self, nodes: impl IntoIterator<Item = Id>, id: Id, stage: usize) {
        let nodes: Vec<_> = nodes.into_iter().collect();
        self.own().tasks.push(Task::At(id, stage));
        self.own().tasks.extend(nodes.into_iter().rev().map(|it| Task::At(it, 0)));
    }

    fn end(&mut self, fate: Fate) {
        (self.own().fate, self.atomic.0, self.is_over, self.progress) = (fate, 0, true, true);
    }

    fn load(&mut self, address: Address) -> i64 {
        self.is_over = true;
        let own = self.own().buffer.iter().rev().find(|it| it.0 == address).map(|it| it.1);
        own.unwrap_or(self.world.memory[address.0][address.1])
    }
}

impl Interpreter<'_> {
    pub fn start(&self) -> World {
        let Sample { shared, locals, blocks, finale, nodes, .. } = self.sample;
        let cells = |it: &super::tree::Variable| {
            let start = it.start.map_or(it.kind.default(), |id| self.constant(&nodes[id]));
            vec![start; [1, self.cast.len(), 2][it.cells as usize]]
        };
        let thread = |body: Option<Id>| Thread {
            tasks: Vec::from_iter(body.map(|it| Task::At(it, 0))),
            values: Vec::new(),
            locals: locals.iter().map(|it| it.default()).collect(),
            buffer: Vec::new(),
            critical: 0,
            fate: Fate::Running,
        };
        let bodies = self.cast.iter().map(|&it| Some(blocks[it].1)).chain([*finale]);
        World { memory: shared.iter().map(cells).collect(), threads: bodies.map(thread).collect() }
    }

    fn first_of(&self, block: usize) -> usize {
        self.cast.iter().position(|&it| it == block).unwrap()
    }

    fn constant(&self, node: &Node) -> i64 {
        match *node {
            Node::Constant(value, _) => value,
            Node::Named(block) => self.first_of(block) as i64,
            _ => self.cast.len() as i64,
        }
    }

    /// Each world that the thread can move to, and whether that is progress.
    pub fn moves(&self, world: &World, me: usize) -> Vec<(World, bool)> {
        let first =
            Move { world: world.clone(), me, atomic: (0, vec![]), is_over: false, progress: false };
        let (mut open, mut found) = (vec![first], Vec::new());
        while let Some(mut it) = open.pop() {
            if it.is_over && it.atomic.0 == 0 {
                found.push((it.world, it.progress));
                continue;
            }
            let may_go_on = match it.own().tasks.pop() {
                None => {
                    it.end(Fate::Ended);
                    Some(())
                }
                Some(Task::Unwind(jump)) => {
                    self.unwind(&mut it, jump);
                    Some(())
                }
                Some(Task::At(id, _))
                    if matches!(self.sample.nodes[id], Node::Word("choose()")) =>
                {
                    it.is_over = true;
                    open.push(it.clone());
                    open.last_mut().unwrap().push(false);
                    it.push(true);
                    Some(())
                }
                Some(Task::At(id, stage)) => self.run(&mut it, id, stage),
            };
            open.extend(may_go_on.map(|()| it));
        }
        found
    }

    fn index_of(&self, target: Id) -> Option<Id> {
        if let Node::Shared(_, index) = self.sample.nodes[target] { index } else { None }
    }

    /// Takes the cell's index from the stack. If it is out of range, the thread has failed.
    fn address(&self, it: &mut Move, cell: Id) -> Option<Address> {
        let Node::Shared(variable, _) = self.sample.nodes[cell] else { unreachable!() };
        let index = if self.sample.shared[variable].cells == Cells::One { 0 } else { it.pop() };
        let index = usize::try_from(index).ok().filter(|&at| at < it.world.memory[variable].len());
        if index.is_none() {
            it.end(Fate::Failed(self.sample.lines[cell].get(), true));
        }
        Some((variable, index?))
    }

    fn read(&self, it: &mut Move, target: Id) {
        if let Node::Local(local) = self.sample.nodes[target] {
            let value = it.own().locals[local];
            it.push(value);
        } else if let Some(address) = self.address(it, target) {
            let value = it.load(address);
            it.push(value);
        }
    }

    fn write(&self, it: &mut Move, target: Id, value: i64) {
        if let Node::Local(local) = self.sample.nodes[target] {
            it.own().locals[local] = value;
        } else if let Some(address) = self.address(it, target) {
            it.is_over = true;
            match self.buffered && it.atomic.0 == 0 && it.me < self.cast.len() {
                true => it.own().buffer.push((address, value)),
                false => it.world.memory[address.0][address.1] = value,
            }
        }
    }

    /// Whether a jump within the node leaves it. `is_own` says that a `break` would.
    fn has_way_out(&self, id: Id, is_own: bool, labels: &[usize]) -> bool {
        match &self.sample.nodes[id] {
            Node::Jump(Jump::Break, _) => is_own,
            Node::Jump(Jump::Return, _) => true,
            Node::Jump(Jump::Goto(label), _) => !labels.contains(label),
            Node::Block(parts) => {
                let own = parts.iter().filter_map(|&it| match self.sample.nodes[it] {
                    Node::Label(label) => Some(label),
                    _ => None,
                });
                let labels: Vec<_> = labels.iter().copied().chain(own).collect();
                parts.iter().any(|&it| self.has_way_out(it, is_own, &labels))
            }
            Node::If(_, then, otherwise) => {
                [then].into_iter().chain(otherwise).any(|&it| self.has_way_out(it, is_own, labels))
            }
            Node::Atomic(body) | Node::Critical(body) => self.has_way_out(*body, is_own, labels),
            Node::Loop(.., body) | Node::Do(body, _) | Node::ForIn(.., body) => {
                self.has_way_out(*body, false, labels)
            }
            _ => false,
        }
    }

    /// Leaves one more of the statements around a jump.
    fn unwind(&self, it: &mut Move, jump: Jump) {
        let Some(Task::At(id, stage)) = it.own().tasks.pop() else { return };
        let is_loop =
            matches!(self.sample.nodes[id], Node::Loop(..) | Node::Do(..) | Node::ForIn(..));
        match (&self.sample.nodes[id], jump) {
            (_, Jump::Break) if is_loop => {}
            (_, Jump::Continue) if is_loop => it.then([], id, stage),
            (Node::Call(..), Jump::Return) => {}
            (Node::Block(parts), Jump::Goto(label))
                if parts
                    .iter()
                    .any(|&at| matches!(self.sample.nodes[at], Node::Label(it) if it == label)) =>
            {
                let is_it =
                    |&at: &Id| matches!(self.sample.nodes[at], Node::Label(it) if it == label);
                it.is_over = true;
                it.then([], id, parts.iter().position(is_it).unwrap());
            }
            (node, _) => {
                it.own().tasks.push(Task::Unwind(jump));
                if matches!(node, Node::Critical(_) | Node::Atomic(_)) {
                    it.then([], id, stage);
                }
            }
        }
    }

    /// `None` if the thread must wait.
    fn run(&self, it: &mut Move, id: Id, stage: usize) -> Option<()> {
        let (sample, me) = (self.sample, it.me as i64);
        let is_drained = it.own().buffer.is_empty();
        match (&sample.nodes[id], stage) {
            (Node::Word("me"), _) => it.push(me),
            (Node::Word("other"), _) => it.push(1 - me),
            (node @ (Node::Constant(..) | Node::Named(_) | Node::Word(_)), _) => {
                it.push(self.constant(node))
            }
            (&Node::Kept(block, local), _) => {
                it.push(it.world.threads[self.first_of(block)].locals[local])
            }
            (&Node::Shared(_, index), 0) => it.then(index, id, 1),
            (Node::Shared(..) | Node::Local(_), _) => self.read(it, id),
            (&Node::Prefix(_, first) | &Node::Infix("&&" | "||", first, _), 0)
            | (&Node::Conditional(first, ..) | &Node::If(first, ..), 0) => it.then([first], id, 1),
            (&Node::Prefix(operator, _), _) => {
                let value = it.pop();
                it.push(if operator == "-" {
                    -value
                } else {
                    i64::from((value == 0) == (operator == "!"))
                });
            }
            (&Node::Infix(operator @ ("&&" | "||"), _, right), _) => match it.pop() != 0 {
                left if left == (operator == "||") => it.push(left),
                _ => it.own().tasks.push(Task::At(right, 0)),
            },
            (&Node::Infix(_, left, right), 0) => it.then([left, right], id, 1),
            (Node::BuiltIn(_, arguments) | Node::Call(_, arguments), 0) => {
                it.then(arguments.clone(), id, 1)
            }
            (Node::Infix(operator, ..) | Node::BuiltIn(operator @ ("min" | "max"), _), _) => {
                let (right, left) = (it.pop(), it.pop());
                it.push(operate(operator, left, right));
            }
            (&Node::Conditional(_, one, other), _) => {
                let next = if it.pop() != 0 { one } else { other };
                it.own().tasks.push(Task::At(next, 0));
            }
            (&Node::If(_, then, otherwise), _) => {
                let next = if it.pop() != 0 { Some(then) } else { otherwise };
                it.own().tasks.extend(next.map(|next| Task::At(next, 0)));
            }
            (Node::BuiltIn("fence", _), _) => it.is_over = is_drained.then_some(true)?,
            (&Node::BuiltIn(name, _), _) => match (name, it.pop() != 0) {
                (_, true) => {}
                ("assert", _) => it.end(Fate::Failed(sample.lines[id].get(), false)),
                ("await", _) if it.atomic.0 > 0 => return None,
                ("await", _) => {
                    it.is_over = true;
                    it.then([], id, 0);
                }
                _ => {
                    if it.atomic.0 > 0 {
                        it.world.memory = it.atomic.1.clone();
                    }
                    it.end(Fate::Stopped);
                }
            },
            (Node::Update(_, cell, operands), 0) => {
                it.then(self.index_of(*cell).into_iter().chain(operands.clone()), id, 1);
            }
            (&Node::Update(name, cell, _), _) => {
                is_drained.then_some(())?;
                let (new, expected) = (it.pop(), (name == "cas").then(|| it.pop()));
                if let Some(address) = self.address(it, cell) {
                    let old = it.load(address);
                    if expected.is_none_or(|expected| expected == old) {
                        it.world.memory[address.0][address.1] =
                            new + if name == "fetch_add" { old } else { 0 };
                    }
                    it.push(expected.map_or(old, |expected| (expected == old).into()));
                }
            }
            (&Node::Call(function, _), 1) => {
                for &param in sample.functions[function].params.iter().rev() {
                    it.own().locals[param] = it.pop();
                }
                it.then([sample.functions[function].body], id, 2);
            }
            (&Node::Call(function, _), _) => {
                it.push(sample.functions[function].result.map_or(0, |it| it.default()))
            }
            _ => self.execute(it, id, stage)?,
        }
        Some(())
    }

    fn execute(&self, it: &mut Move, id: Id, stage: usize) -> Option<()> {
        let sample = self.sample;
        match (&sample.nodes[id], stage) {
            (&Node::Discard(call), 0) => it.then([call], id, 1),
            (Node::Discard(_), _) => drop(it.pop()),
            (&Node::Declare(_, value) | &Node::Jump(_, value), 0) => it.then(value, id, 1),
            (&Node::Declare(local, value), _) => {
                it.own().locals[local] = value.map_or(sample.locals[local].default(), |_| it.pop());
            }
            (&Node::Jump(jump, value), _) => {
                let is_in_call = |task: &Task| matches!(*task, Task::At(at, 2) if matches!(sample.nodes[at], Node::Call(..)));
                if jump == Jump::Return && value.is_none() && it.own().tasks.iter().any(is_in_call)
                {
                    it.push(0);
                }
                it.own().tasks.push(Task::Unwind(jump));
            }
            (&Node::Assign(target, ..), 0) => it.then(self.index_of(target), id, 1),
            (&Node::Assign(target, operator, value), 1) => {
                it.then([value], id, 2);
                if operator != "=" {
                    let index = self.index_of(target).and_then(|_| it.own().values.last().copied());
                    it.own().values.extend(index);
                    self.read(it, target);
                }
            }
            (&Node::Assign(target, operator, _), _) => {
                let value = it.pop();
                let value =
                    if operator == "=" { value } else { operate(&operator[..1], it.pop(), value) };
                self.write(it, target, value);
            }
            (Node::Block(parts), _) if stage < parts.len() => {
                it.then([parts[stage]], id, stage + 1)
            }
            (Node::Block(_) | Node::Label(_), _) => {}
            (&Node::Loop(test, ..), 0) => it.then(test, id, 1),
            (&Node::Loop(test, _, body), 1) if test.is_none() || it.pop() != 0 => {
                it.then([body], id, 2)
            }
            (Node::Loop(..), 1) => {}
            (&Node::Loop(test, each, body), _) => {
                (it.is_over, it.progress) =
                    (true, test.is_none() && !self.has_way_out(body, true, &[]));
                it.then(each, id, 0);
            }
            (&Node::Do(body, _), 0) => it.then([body], id, 1),
            (&Node::Do(_, test), 1) => it.then([test], id, 2),
            (Node::Do(..), _) if it.pop() != 0 => it.then([], id, 0),
            (Node::Do(..), _) => {}
            (&Node::ForIn(local, skips_me, body), _) => {
                if let Some(next) =
                    (stage..self.cast.len()).find(|&next| !skips_me || next != it.me)
                {
                    it.own().locals[local] = next as i64;
                    it.then([body], id, next + 1);
                }
            }
            (&Node::Atomic(body), 0) => {
                it.own().buffer.is_empty().then_some(())?;
                if it.atomic.0 == 0 {
                    it.atomic.1 = it.world.memory.clone();
                }
                (it.atomic.0, it.is_over) = (it.atomic.0 + 1, true);
                it.then([body], id, 1);
            }
            (Node::Atomic(_), _) => it.atomic.0 -= 1,
            (&Node::Critical(body), 0) => {
                (it.own().critical, it.is_over, it.progress) = (it.own().critical + 1, true, true);
                it.then([body], id, 1);
            }
            (Node::Critical(_), _) => {
                (it.own().critical, it.is_over) = (it.own().critical - 1, true)
            }
            _ => unreachable!("it is an expression"),
        }
        Some(())
    }
}

/// Numbers that grow without end wrap, but by then the program has too many states to be compared.
fn operate(operator: &str, left: i64, right: i64) -> i64 {
    match operator {
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "%" => left.rem_euclid(right),
        "min" => left.min(right),
        "max" => left.max(right),
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        "<" => (left < right).into(),
        "<=" => (left <= right).into(),
        ">" => (left > right).into(),
        _ => (left >= right).into(),
    }
}
