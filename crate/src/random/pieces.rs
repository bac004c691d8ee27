//! Random terms, formulas and updates over a set of variables.
//!
//! Invariant: every piece is well typed, and obeys the rules of a weak model where there is one.

use fastrand::Rng;

use super::draft::Block;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Bool,
    /// An enumeration of three values.
    Three,
    Int,
    Real,
    Proc,
    /// An abstract type.
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Weak,
    Plain,
    Const,
}

#[derive(Clone, Debug)]
pub struct Var {
    pub name: &'static str,
    pub kind: Kind,
    pub arity: usize,
    pub class: Class,
}

impl Kind {
    /// The usual start value comes first.
    pub fn constants(self) -> &'static [&'static str] {
        match self {
            Kind::Bool => &["False", "True"],
            Kind::Three => &["V0", "V1", "V2"],
            Kind::Int => &["0", "1", "2"],
            Kind::Real => &["0.0", "1.0", "0.5"],
            Kind::Proc | Kind::Data => &[],
        }
    }

    fn is_ordered(self) -> bool {
        matches!(self, Kind::Int | Kind::Real | Kind::Proc)
    }
}

impl Var {
    pub fn declaration(&self) -> String {
        let keyword = match (self.class, self.arity) {
            (Class::Const, _) => "const",
            (Class::Weak, 0) => "weak var",
            (Class::Weak, _) => "weak array",
            (Class::Plain, 0) => "var",
            (Class::Plain, _) => "array",
        };
        let sort = ["bool", "three", "int", "real", "proc", "data"][self.kind as usize];
        format!("{keyword} {} : {sort}", self.at(&["proc", "proc"]))
    }

    /// The cell at as many of the indices as it needs.
    pub fn at(&self, indices: &[&str]) -> String {
        match self.arity {
            0 => self.name.into(),
            arity => format!("{}[{}]", self.name, indices[..arity].join(", ")),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Init,
    Property,
    /// A transition, whose actor is `p`. It stays unlocked unless it may read weak cells.
    Transition {
        weak_reads: bool,
    },
}

#[derive(Clone)]
pub struct Scope {
    pub place: Place,
    /// There is one at least.
    pub processes: Vec<&'static str>,
}

impl Scope {
    fn with(&self, process: &'static str) -> Scope {
        Scope { processes: [&self.processes[..], &[process]].concat(), ..*self }
    }
}

/// Whether any of the texts has the name in it, as a word.
pub fn uses(texts: &[String], name: &str) -> bool {
    texts.iter().flat_map(|it| it.split(|c: char| !c.is_alphanumeric())).any(|word| word == name)
}

pub struct Pieces {
    pub rng: Rng,
    pub vars: Vec<Var>,
    /// The values of `PC`, of which the first is where every process starts.
    pub labels: Vec<String>,
    pub number_procs: Option<usize>,
}

impl Pieces {
    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    pub fn is_weak(&self) -> bool {
        self.vars.iter().any(|var| var.class == Class::Weak)
    }

    pub fn var(&mut self, suits: impl Fn(&Var) -> bool) -> Option<Var> {
        let suitable: Vec<_> = self.vars.iter().filter(|var| suits(var)).cloned().collect();
        self.rng.choice(suitable)
    }

    fn readable(&mut self, scope: &Scope, suits: impl Fn(&Var) -> bool) -> Option<Var> {
        let barred = scope.place == Place::Transition { weak_reads: false };
        self.var(|var| suits(var) && !(barred && var.class == Class::Weak))
    }

    /// The innermost process is the likeliest, so that a quantifier's body speaks of it.
    fn process(&mut self, scope: &Scope) -> &'static str {
        match self.number_procs.filter(|_| self.rng.u32(..100) < 8) {
            Some(count) => self.pick(&["#1", "#2", "#3"][..count]),
            _ if self.chance(40) => scope.processes[scope.processes.len() - 1],
            _ => self.pick(&scope.processes),
        }
    }

    fn is_private(&self, class: Class, scope: &Scope) -> bool {
        class == Class::Plain && self.is_weak() && matches!(scope.place, Place::Transition { .. })
    }

    pub fn cell(&mut self, var: &Var, scope: &Scope) -> String {
        let first = if self.is_private(var.class, scope) { "p" } else { self.process(scope) };
        let cell = var.at(&[first, self.process(scope)]);
        if var.class == Class::Weak && scope.place == Place::Property {
            return format!("{}@{cell}", self.process(scope));
        }
        cell
    }

    /// `None` only for an abstract type with no cell that may be read.
    pub fn term(&mut self, kind: Kind, scope: &Scope) -> Option<String> {
        let var = self.readable(scope, |var| var.kind == kind);
        let Some(var) = var.filter(|_| kind == Kind::Data || self.chance(35)) else {
            return match kind {
                Kind::Data => None,
                Kind::Proc => Some(self.process(scope).into()),
                _ => Some(self.pick(kind.constants()).into()),
            };
        };
        let cell = self.cell(&var, scope);
        if !matches!(kind, Kind::Int | Kind::Real) || self.chance(45) {
            return Some(cell);
        }
        let constant = self.var(|it| it.kind == kind && it.class == Class::Const && it.arity == 0);
        let amount = match constant.filter(|_| self.chance(60)) {
            Some(constant) => format!("{}{}", self.pick(&["", "", "2 * "]), constant.name),
            None => self.pick(&kind.constants()[1..]).into(),
        };
        let sum = format!("{cell} {} {amount}", self.pick(&["+", "+", "-"]));
        Some(self.perhaps_remainder(kind, sum, 35))
    }

    /// The search has one way with small moduli, and another with large ones.
    fn perhaps_remainder(&mut self, kind: Kind, term: String, percent: u32) -> String {
        // A copy leaves the rest of the model as its seed makes it.
        let mut rng = self.rng.clone().fork();
        if kind != Kind::Int || rng.u32(..100) >= percent {
            return term;
        }
        let remainder = format!("({term}) % {}", [2, 2, 3, 3, 4, 9][rng.usize(..6)]);
        match rng.u32(..10) {
            0 => format!("({remainder} + 1) % 2"),
            1 => format!("2 - {remainder}"),
            _ => remainder,
        }
    }

    fn operator(&mut self, kind: Kind) -> &'static str {
        match self.rng.u32(..10) {
            0..4 if kind.is_ordered() => self.pick(&["<", "<=", ">", ">="]),
            4..7 => "<>",
            _ => "=",
        }
    }

    pub fn test_of(&mut self, var: &Var, scope: &Scope) -> String {
        let cell = self.cell(var, scope);
        let other = self.term(var.kind, scope).unwrap_or_else(|| cell.clone());
        let cell = self.perhaps_remainder(var.kind, cell, 15);
        format!("{cell} {} {other}", self.operator(var.kind))
    }

    fn atom(&mut self, scope: &Scope) -> String {
        if let [.., outer, inner] = scope.processes[..]
            && self.chance(12)
        {
            return format!("{outer} {} {inner}", self.operator(Kind::Proc));
        }
        if let Some(var) = self.readable(scope, |_| true).filter(|_| self.chance(80)) {
            return self.test_of(&var, scope);
        }
        let process = if self.is_private(Class::Plain, scope) { "p" } else { self.process(scope) };
        format!("PC[{process}] {} {}", self.operator(Kind::Three), self.pick(&self.labels.clone()))
    }

    pub fn formula(&mut self, scope: &Scope, depth: usize) -> String {
        if depth == 0 || self.chance(45) {
            return self.atom(scope);
        }
        let part = |this: &mut Self, scope: &Scope| this.formula(scope, depth - 1);
        let mut fresh = ["i", "k", "m", "n"].into_iter().filter(|it| !scope.processes.contains(it));
        let (i, k) = (fresh.next().unwrap(), fresh.next().unwrap());
        match self.rng.u32(..20) {
            0..7 => {
                let connective = self.pick(&["||", "||", "||", "&&", "=>", "<=>"]);
                format!("({} {connective} {})", part(self, scope), part(self, scope))
            }
            7 => format!("not ({})", part(self, scope)),
            8 => format!(
                "(if {} then {} else {})",
                self.atom(scope),
                self.atom(scope),
                self.atom(scope)
            ),
            9 => {
                let quantifier = self.pick(&["forall", "exists"]);
                format!("({quantifier} {i} <> {k}. {})", part(self, &scope.with(i).with(k)))
            }
            _ => {
                let all = ["forall_other", "forall_other", "exists_other", "forall", "exists"];
                format!("({} {i}. {})", self.pick(&all), part(self, &scope.with(i)))
            }
        }
    }

    /// Any kind of update of the variable: plain, `?` or `case`, of one cell or of many.
    pub fn update(&mut self, var: &Var, scope: &Scope) -> String {
        let ranging = var.arity > 0 && self.chance(25);
        let (target, scope) = match (var.arity, self.is_private(var.class, scope)) {
            (1, false) if ranging => (var.at(&["j"]), scope.with("j")),
            (2, false) if ranging && self.rng.bool() => {
                (var.at(&["h", "j"]), scope.with("h").with("j"))
            }
            (2, _) if ranging => (var.at(&["p", "j"]), scope.with("j")),
            _ => (self.cell(var, scope), scope.clone()),
        };
        let value = |this: &mut Self| this.term(var.kind, &scope).unwrap_or_else(|| target.clone());
        let ranges = scope.processes.contains(&"j");
        if self.chance(if var.kind == Kind::Data { 40 } else { 10 }) {
            return format!("{target} := ?");
        }
        if self.chance(if ranges { 15 } else { 80 }) {
            return format!("{target} := {}", value(self));
        }
        let mut cases = Vec::new();
        for _ in 0..self.rng.usize(usize::from(!ranges)..3) {
            let depth = usize::from(self.chance(20));
            cases.push(format!("| {} : {}", self.formula(&scope, depth), value(self)));
        }
        if cases.is_empty() || self.rng.bool() {
            cases.push(format!("| _ : {}", value(self)));
        }
        format!("{target} := case {}", cases.join(" "))
    }

    /// Fixes most cells, and leaves the others open or merely constrained.
    pub fn init(&mut self, fixed_percent: u32) -> Block {
        let scope = Scope { place: Place::Init, processes: vec!["p", "q"] };
        let mut conjuncts = vec![format!("PC[p] = {}", self.labels[0])];
        for var in self.vars.clone() {
            let cell = var.at(&["p", "q"]);
            match var.kind.constants().first() {
                Some(zero) if var.class != Class::Const && self.chance(fixed_percent) => {
                    conjuncts.push(format!("{cell} = {zero}"));
                }
                _ if self.chance(45) => {}
                Some(zero) if var.kind.is_ordered() && self.chance(60) => {
                    conjuncts.push(format!("{zero} < {cell}"))
                }
                None if var.kind == Kind::Proc && self.chance(70) => {
                    let own = var.arity > 0 && self.rng.bool();
                    conjuncts.push(format!("{cell} {}", if own { "= p" } else { "<> q" }));
                }
                _ if self.chance(70) => conjuncts.push(self.test_of(&var, &scope)),
                _ => conjuncts.push(self.formula(&scope, 1)),
            }
        }
        Block { head: "init (p q)".into(), conjuncts, updates: Vec::new() }
    }

    pub fn invariant(&mut self) -> Block {
        let processes = ["p", "q"][..self.rng.usize(1..=2)].to_vec();
        let head = format!("invariant ({})", processes.join(" "));
        let scope = Scope { place: Place::Property, processes };
        let label = self.rng.choice(&self.labels[1..]).unwrap();
        let conjuncts = vec![format!("PC[p] = {label}"), self.formula(&scope, 1)];
        Block { head, conjuncts, updates: Vec::new() }
    }
}
