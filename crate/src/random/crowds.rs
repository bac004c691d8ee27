//! Random programs of a third family. *Crowds* are any number of processes that go round one
//! cycle, and keep out of each other's way by counters, tickets, queues, flags, locks and barriers.
//!
//! Each device is nearly the textbook's, so that lemmas and counts about it nearly hold.

use fastrand::Rng;

use super::aim::Goal;
use super::draft::{Block, Draft};
use super::pieces::{Class, Kind, Pieces};
use super::programs::{Body, guard, update};

/// The steps of the cycle at which a process announces itself, waits, and withdraws.
#[derive(Clone, Copy)]
struct Stations {
    announce: usize,
    wait: usize,
    withdraw: usize,
}

struct Crowd {
    pieces: Pieces,
    shared: Class,
    /// For each step of the cycle, the ways to take it.
    steps: Vec<Vec<Body>>,
    /// Transitions that leave the cycle, each with its own tests of `PC`.
    detours: Vec<Body>,
    /// No process goes round twice.
    is_once: bool,
    init: Vec<String>,
    /// The conjuncts of `unsafe` formulas that the devices are meant to rule out.
    fears: Vec<Vec<String>>,
}

pub fn generate(seed: u64) -> Draft {
    let mut rng = Rng::with_seed(seed);
    let length = rng.usize(3..=4);
    let shared = if rng.bool() { Class::Weak } else { Class::Plain };
    let labels = (0..=length).map(|nth| format!("L{nth}")).collect();
    let mut crowd = Crowd {
        pieces: Pieces { rng, vars: Vec::new(), labels, number_procs: None },
        shared,
        steps: vec![vec![Body::default()]; length],
        detours: Vec::new(),
        is_once: false,
        init: vec!["PC[p] = L0".into()],
        fears: Vec::new(),
    };
    let mut devices = [
        Crowd::counter,
        Crowd::tickets,
        Crowd::queue,
        Crowd::flags,
        Crowd::lock,
        Crowd::rounds,
        Crowd::register,
        Crowd::ending,
    ];
    // Counters have the most ways to go wrong, so they come first more often.
    let fixed = usize::from(crowd.pieces.chance(30));
    crowd.pieces.rng.shuffle(&mut devices[fixed..]);
    for device in &devices[..crowd.pieces.pick(&[1, 1, 2])] {
        let wait = crowd.pieces.rng.usize(1..length - 1);
        let announce = crowd.pieces.rng.usize(..wait);
        let withdraw = crowd.pieces.rng.usize(wait + 1..length);
        device(&mut crowd, Stations { announce, wait, withdraw });
    }
    crowd.draft()
}

impl Crowd {
    fn declare(&mut self, name: &'static str, kind: Kind, arity: usize, class: Class, start: &str) {
        self.pieces.declare(name, kind, arity, class);
        self.init.push(format!("{name}{} {start}", if arity == 0 { "" } else { "[p]" }));
    }

    /// The first text, or now and then one of the others.
    fn usually(&mut self, texts: &[&str]) -> String {
        let flawed = self.pieces.chance(25);
        self.pieces.pick(if flawed { &texts[1..] } else { &texts[..1] }).into()
    }

    /// Makes the step do one of `ways` too. Each is `guard ? update; update`, and a part may be empty.
    fn add(&mut self, step: usize, ways: &[&str]) {
        let old = std::mem::take(&mut self.steps[step]);
        let both = |old: Body| ways.iter().map(move |way| old.clone().and(body(way)));
        self.steps[step] = old.into_iter().flat_map(both).collect();
    }

    /// A weak cell as `unsafe` must name it.
    fn seen(&self, cell: &str) -> String {
        format!("{}{cell}", if self.shared == Class::Weak { "p@" } else { "" })
    }

    fn fear_a_meeting(&mut self, at: Stations) {
        let mut inside = |process| {
            format!("PC[{process}] = L{}", self.pieces.rng.usize(at.wait + 1..=at.withdraw))
        };
        let both = vec![inside("p"), inside("q")];
        self.fears.push(both);
    }

    fn counter(&mut self, at: Stations) {
        let start = self.usually(&["= 0", "= 1", ">= 0", "= SYS_PROCS"]);
        self.declare("Count", Kind::Int, 0, self.shared, &start);
        let weight = self.pieces.pick(&["1", "1", "1", "2"]);
        let up = self.usually(&[
            "Count := Count + W",
            "Count := Count + W",
            "Count := case | Count < 3 : Count + W",
            "Count := (Count + W) % 4",
        ]);
        let down = self.usually(&[
            "Count := Count - W",
            "Count := Count - 2",
            "Count := 0",
            "Count := case | Count > 1 : Count - W",
            "",
        ]);
        let [up, down] = [up, down].map(|it| it.replace('W', weight));
        if self.pieces.chance(12) {
            self.declare("Got", Kind::Int, 1, Class::Plain, "= 0");
            self.add(at.announce, &["? Got[p] := Count"]);
            self.add(at.wait, &[&format!("? Count := Got[p] + {weight}")]);
        } else {
            self.add(at.announce, &[&format!("? {up}")]);
            let tests = ["true", "Count = 1", "Count <= 2", "Count >= 3", "Count = SYS_PROCS"];
            let test = self.pieces.pick(&[&tests[..], &["Count < SYS_PROCS"]].concat());
            self.add(at.wait, &[&format!("{test} ?")]);
        }
        self.add(at.withdraw, &[&format!("? {down}")]);

        let (from, inside) = (at.announce, at.wait);
        let detour = match self.pieces.rng.u32(..10) {
            0..2 => format!("PC[p] = L{inside} ? PC[p] := L0; {}", self.usually(&[&down, ""])),
            2 if self.shared == Class::Plain => format!(
                "PC[p] = L{from} && PC[q] = L{from} ? PC[j] := case | j = p || j = q : L{inside}; \
                 Count := Count + {}",
                self.pieces.pick(&[1, 2, 2, 4])
            ),
            3 if self.shared == Class::Plain => format!(
                "PC[p] = L{inside} ? Count := 0; PC[j] := case | {} : L0",
                self.usually(&["true", "j <> p", &format!("PC[j] = L{inside}")])
            ),
            _ => String::new(),
        };
        self.detours.extend((!detour.is_empty()).then(|| body(&detour)));

        let count = self.seen("Count");
        let mut counted = |process| {
            format!("PC[{process}] = L{}", self.pieces.rng.usize(at.announce + 1..=at.withdraw))
        };
        let [p, q, r] = ["p", "q", "r"].map(&mut counted);
        self.fears.extend([
            vec![p.clone(), format!("{count} <= 0")],
            vec![p.clone(), q.clone(), format!("{count} <= {weight}")],
            vec![p, q, r, format!("{count} < 3")],
            vec![format!("{count} < 0")],
            vec![format!("{count} > {weight} * SYS_PROCS")],
            vec![format!("{count} >= {}", self.pieces.rng.u32(3..=6))],
            vec![format!("{count} > 0"), "(forall i. PC[i] = L0)".into()],
            vec![format!("PC[p] = L{}", at.wait + 1), "PC[q] = L0".into()],
        ]);
    }

    /// A barrier that is used again, with a sense that each round reverses.
    fn rounds(&mut self, at: Stations) {
        self.declare("Here", Kind::Int, 0, self.shared, "= 0");
        self.declare("Sense", Kind::Bool, 0, self.shared, "= False");
        self.declare("Own", Kind::Bool, 1, Class::Plain, "= False");
        let turn = "Own[p] := case | Own[p] = True : False | _ : True";
        let up = self.usually(&["Here + 1", "Here + 2", "case | Here = 2 : 4 | _ : Here + 1"]);
        self.add(at.announce, &[&format!("? Here := {up}; {turn}")]);
        let full = self.usually(&["Here = SYS_PROCS", "Here >= 3", "Here + 1 >= SYS_PROCS"]);
        let reset = self.usually(&["Here := 0", "Here := 1", "Here := Here - 2", ""]);
        let last = format!("{full} && Sense <> Own[p] ? Sense := Own[p]; {reset}");
        self.add(at.wait, &[&last, "Sense = Own[p] ?"]);
        let past = format!("PC[p] = L{}", at.wait + 1);
        self.fears.extend([
            vec![past, format!("PC[q] = L{}", at.announce), "Own[p] <> Own[q]".into()],
            vec![format!("{} > SYS_PROCS", self.seen("Here"))],
        ]);
    }

    /// A counter that is read, and then written by a plain write, under a lock.
    fn register(&mut self, at: Stations) {
        self.declare("Shut", Kind::Bool, 0, self.shared, "= False");
        self.declare("Tally", Kind::Int, 0, self.shared, "= 0");
        self.declare("Read", Kind::Int, 1, Class::Plain, "= 0");
        let free = self.usually(&["Shut = False", "(Shut = False || Tally = 2)"]);
        self.add(at.announce, &[&format!("{free} ? Shut := True; Read[p] := Tally")]);
        self.add(at.wait, &["? Tally := Read[p] + 1"]);
        let fence = self.usually(&["fence()", "true", "Read[p] > 0"]);
        self.add(at.withdraw, &[&format!("{fence} ? Shut := False")]);
        self.is_once = true;
        let (tally, end) = (self.seen("Tally"), self.steps.len());
        let past = self.pieces.rng.usize(at.wait + 1..=end);
        self.fears.extend([
            vec![format!("PC[q] = L{past}"), format!("{tally} <= 0")],
            vec![format!("PC[p] = L{end}"), format!("PC[q] = L{past}"), format!("{tally} < 2")],
            vec![format!("(forall i. PC[i] = L{end})"), format!("{tally} <> SYS_PROCS")],
        ]);
    }

    /// Processes count themselves out, and what the last one leaves behind is asked about.
    fn ending(&mut self, at: Stations) {
        for counter in ["Ended", "Ups", "Downs"] {
            self.declare(counter, Kind::Int, 0, self.shared, "= 0");
        }
        self.declare("Open", Kind::Bool, 0, self.shared, "= False");
        let weight = self.pieces.pick(&["1", "2"]);
        self.add(at.announce, &[&format!("? Ups := Ups + {weight}; Open := True")]);
        let close = self.usually(&["Open := False", "Open := case | SYS_PROCS < 4 : False"]);
        let down = self.usually(&["Downs + 1", "Downs + 2"]);
        self.add(at.wait, &[&format!("? Downs := {down}; {close}")]);
        let last = if self.pieces.chance(25) { at.announce } else { at.withdraw };
        self.add(last, &["fence() ? Ended := Ended + 1"]);
        self.is_once = true;
        let [ended, ups, downs, open] = ["Ended", "Ups", "Downs", "Open"].map(|it| self.seen(it));
        let crowd = self.pieces.pick(&["SYS_PROCS > 3", "true"]);
        let slack = self.pieces.pick(&[0, 1, 1, 2]);
        let all = format!("({ended} = SYS_PROCS || {crowd} && {ended} + {slack} >= SYS_PROCS)");
        let someone = format!("PC[q] = L{}", self.pieces.rng.usize(..=self.steps.len()));
        let wrongs = [
            format!("{ups} <> {weight} * SYS_PROCS"),
            format!("{ups} <> {weight} * {downs}"),
            format!("{ups} + {downs} <> {ended} + {weight} * SYS_PROCS"),
            format!("{open} = True"),
        ];
        for wrong in wrongs {
            self.fears.push(vec![all.clone(), wrong.clone()]);
            self.fears.push(vec![all.clone(), wrong, someone.clone()]);
        }
    }

    fn tickets(&mut self, at: Stations) {
        self.declare("Next", Kind::Int, 0, self.shared, "= 0");
        self.declare("Serving", Kind::Int, 0, self.shared, "= 0");
        self.declare("Mine", Kind::Int, 1, Class::Plain, "= 0");
        let wrap = self.usually(&["", " % 2", " % 3", " % 4"]);
        let next = self.usually(&["Next + 1", "Next + 2", "Serving + 1", "Mine[p] + 1"]);
        let turn = self.usually(&["= Mine[p]", ">= Mine[p]", "<= Mine[p]", "+ 1 >= Mine[p]"]);
        let served = self.usually(&["Mine[p] + 1", "Serving + 1", "Serving + 2", "Next"]);
        self.add(at.announce, &[&format!("? Mine[p] := Next; Next := ({next}){wrap}")]);
        self.add(at.wait, &[&format!("Serving {turn} ?")]);
        self.add(at.withdraw, &[&format!("? Serving := ({served}){wrap}")]);
        self.fear_a_meeting(at);
        self.fears.push(vec![format!("{} > {}", self.seen("Serving"), self.seen("Next"))]);
    }

    /// Each process waits for the one before it, which either hands over or is watched.
    fn queue(&mut self, at: Stations) {
        self.declare("Nil", Kind::Proc, 0, Class::Const, "<> p");
        self.declare("Tail", Kind::Proc, 0, self.shared, "= Nil");
        self.declare("Ahead", Kind::Proc, 1, self.shared, "= Nil");
        self.declare("Busy", Kind::Bool, 1, self.shared, "= False");
        self.add(at.announce, &["? Ahead[p] := Tail; Tail := p; Busy[p] := True"]);
        let first = self.usually(&["Ahead[p] = Nil ?", "Tail = p ?", "Ahead[p] = p ?"]);
        if self.pieces.rng.bool() {
            let watch = [
                "Ahead[p] = q && Busy[q] = False ?",
                "Busy[Ahead[p]] = False ?",
                "? Busy[p] := Busy[Ahead[p]]",
            ];
            let watch = self.pieces.pick(&watch);
            self.add(at.wait, &[&first, watch]);
            let empty = self.usually(&["Tail := case | Tail = p : Nil", "Tail := Nil", ""]);
            self.add(at.withdraw, &[&format!("? Busy[p] := False; {empty}")]);
        } else {
            self.add(at.wait, &[&first]);
            let heir = self.usually(&["Ahead[q] = p", "Tail = q", "Busy[q] = True"]);
            if self.pieces.chance(30) {
                let (from, poke) = (
                    at.wait,
                    self.pieces
                        .pick(&["Busy[Ahead[p]] := False", "Ahead[Tail] := Ahead[Ahead[p]]"]),
                );
                self.detours.push(body(&format!("PC[p] = L{from} ? {poke}")));
            }
            let hand_over = format!("{heir} ? Ahead[q] := Nil; Busy[p] := False");
            self.add(at.withdraw, &["Tail = p ? Tail := Nil; Busy[p] := False", &hand_over]);
        }
        self.fear_a_meeting(at);
    }

    fn flags(&mut self, at: Stations) {
        self.declare("Flag", Kind::Bool, 1, self.shared, "= False");
        self.declare("Passed", Kind::Bool, 0, self.shared, "= False");
        let test = self.pieces.pick(&[
            "forall_other i. Flag[i] = False",
            "forall_other i. Flag[i] = True",
            "forall i. Flag[i] = True",
            "forall_other i. Flag[i] = False || i < p",
            "forall_other i. Flag[i] = Flag[p] || Passed = True",
            "forall_other i <> k. Flag[i] = True || Flag[k] = True",
        ]);
        let fence = self.usually(&["fence()", "true"]);
        self.add(at.announce, &["? Flag[p] := True"]);
        let mark = self.pieces.pick(&["Passed := True", ""]);
        self.add(at.wait, &[&format!("{fence} && ({test}) ? {mark}")]);
        let lower = self.pieces.pick(&["? Flag[p] := False", "?"]);
        self.add(at.withdraw, &[lower]);
        self.fear_a_meeting(at);
        let (passed, flag) = (self.seen("Passed"), self.seen("Flag[i]"));
        self.fears.extend([
            vec![format!("{passed} = True"), format!("PC[q] = L{}", at.announce)],
            vec![format!("PC[p] = L{}", at.wait + 1), format!("(forall i. {flag} = False)")],
            vec![format!("(forall i. PC[i] = L{})", at.wait + 1), "SYS_PROCS > 1".into()],
        ]);
    }

    /// A compare-and-swap, which is locked whether or not it writes.
    fn lock(&mut self, at: Stations) {
        self.declare("Held", Kind::Bool, 0, self.shared, "= False");
        self.declare("Won", Kind::Bool, 1, Class::Plain, "= False");
        let write = self.usually(&[
            "| Held = False : True",
            "| Won[p] = False : True",
            "| Held = True : False | _ : True",
        ]);
        let swap =
            format!("? Held := case {write}; Won[p] := case | Held = False : True | _ : False");
        self.add(at.announce, &[&swap]);
        self.add(at.wait, &["Won[p] = True ?"]);
        let undo = self.usually(&["", "Held := case | Won[p] = False : False"]);
        self.detours
            .push(body(&format!("PC[p] = L{} && Won[p] = False ? PC[p] := L0; {undo}", at.wait)));
        self.add(at.withdraw, &["? Held := False"]);
        self.fear_a_meeting(at);
    }

    fn draft(mut self) -> Draft {
        let (length, mut bodies) = (self.steps.len(), Vec::new());
        for (step, ways) in self.steps.into_iter().enumerate() {
            let to = if step + 1 == length && !self.is_once && self.pieces.chance(70) {
                0
            } else {
                step + 1
            };
            let control = body(&format!("PC[p] = L{step} ? PC[p] := L{to}"));
            bodies.extend(ways.into_iter().map(|way| control.clone().and(way)));
        }
        let pieces = &mut self.pieces;
        let bodies = bodies.into_iter().chain(self.detours).enumerate();
        let transitions = bodies.map(|(number, body)| pieces.transition(number, body)).collect();
        let init = Block { head: "init (p)".into(), conjuncts: self.init, updates: Vec::new() };
        let mut draft = pieces.draft(init, transitions, 20);
        let processes = pieces.pick(&[2, 2, 3]);
        let aimed =
            pieces.chance(35).then(|| pieces.aim(&draft.to_string(), processes, Goal::NearMiss));
        draft
            .properties
            .push(aimed.flatten().unwrap_or_else(|| Block::bad(pieces.pick(&self.fears))));
        draft
    }
}

/// From `guard ? update; update`.
fn body(text: &str) -> Body {
    let (test, updates) = text.split_once('?').expect("a step has its `?`");
    let updates = updates.split(';').map(str::trim).filter(|it| !it.is_empty());
    let start = if test.is_empty() { Body::default() } else { guard(test.trim().into()) };
    updates.fold(start, |body, it| body.and(update(it.into())))
}
