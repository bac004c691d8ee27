//! Random arithmetic at every size, against a model of the processor's own registers and flags.

use fastrand::Rng;

use super::*;

const REGISTERS: [[&str; 4]; 3] =
    [["al", "ax", "eax", "rax"], ["bl", "bx", "ebx", "rbx"], ["cl", "cx", "ecx", "rcx"]];
const MNEMONICS: [&str; 13] = [
    "mov", "add", "sub", "inc", "dec", "and", "or", "xor", "cmp", "test", "xchg", "xadd", "cmpxchg",
];

/// Three registers, then the location `m`.
#[derive(Default)]
struct Processor {
    cells: [u64; 4],
    zero: bool,
    sign: bool,
    overflow: bool,
}

impl Processor {
    fn set(&mut self, cell: usize, value: u64, bits: u32) {
        let mask = u64::MAX >> (64 - bits);
        let kept = if bits == 32 && cell < 3 { 0 } else { self.cells[cell] & !mask };
        self.cells[cell] = kept | value & mask;
    }

    /// Works at the top of a word, where Rust's own overflow is that of the smaller size.
    fn work(
        &mut self,
        operation: fn(i64, i64) -> (i64, bool),
        left: u64,
        right: u64,
        bits: u32,
    ) -> u64 {
        let [left, right] = [left, right].map(|it| (it << (64 - bits)) as i64);
        let (result, overflow) = operation(left, right);
        (self.zero, self.sign, self.overflow) = (result == 0, result < 0, overflow);
        result as u64 >> (64 - bits)
    }

    fn run(&mut self, mnemonic: &str, to: usize, from: usize, right: u64, bits: u32) {
        let (left, expected) = (self.cells[to], self.cells[0]);
        let (add, subtract) = (i64::overflowing_add, i64::overflowing_sub);
        let result = match mnemonic {
            "add" | "xadd" => self.work(add, left, right, bits),
            "sub" | "cmp" => self.work(subtract, left, right, bits),
            "inc" => self.work(add, left, 1, bits),
            "dec" => self.work(subtract, left, 1, bits),
            "and" | "test" => self.work(|a, b| (a & b, false), left, right, bits),
            "or" => self.work(|a, b| (a | b, false), left, right, bits),
            "xor" => self.work(|a, b| (a ^ b, false), left, right, bits),
            "cmpxchg" if self.work(subtract, expected, left, bits) != 0 => {
                return self.set(0, left, bits);
            }
            _ => right,
        };
        if matches!(mnemonic, "xchg" | "xadd") {
            self.set(from, left, bits);
        }
        if !matches!(mnemonic, "cmp" | "test") {
            self.set(to, result, bits);
        }
    }

    fn jumps(&self) -> [(&str, bool); 8] {
        let (zero, less) = (self.zero, self.sign != self.overflow);
        [
            ("je", zero),
            ("jne", !zero),
            ("js", self.sign),
            ("jns", !self.sign),
            ("jl", less),
            ("jge", !less),
            ("jle", less || zero),
            ("jg", !less && !zero),
        ]
    }
}

/// Mostly one at an edge of some size, up to `widest`.
fn word(rng: &mut Rng, widest: usize) -> u64 {
    let bits = 8 << rng.usize(..=widest);
    let edge = rng.choice([
        0,
        1 << (bits - 1),
        u64::MAX >> (64 - bits),
        rng.clone().u64(..) >> (64 - bits),
    ]);
    edge.unwrap().wrapping_add_signed(rng.i64(-1..=1))
}

/// A test, and its one final state. With `is_open`, a loop that never runs hides what `m` holds.
fn generate(rng: &mut Rng, is_open: bool) -> (String, String) {
    let widest = if is_open { 2 } else { 3 };
    let size_of_m = rng.usize(..=widest);
    let mut processor =
        Processor { cells: [(); 4].map(|()| word(rng, widest)), ..Processor::default() };
    let [a, b, c, m] = processor.cells;
    let mut rows = Vec::new();
    for nth in 0..rng.usize(1..6) {
        let (mnemonic, to, from) = (rng.choice(MNEMONICS).unwrap(), rng.usize(..4), rng.usize(..5));
        let swaps = ["xchg", "xadd", "cmpxchg"].contains(&mnemonic);
        let from = if swaps || to == 3 && from == 3 { from % 3 } else { from };
        let is_unary = ["inc", "dec"].contains(&mnemonic);
        let size = if to == 3 || from == 3 && !is_unary { size_of_m } else { rng.usize(..=widest) };
        let right = processor.cells.get(from).copied().unwrap_or_else(|| word(rng, size));
        let text = |cell: usize| match cell {
            3 => "(m)".into(),
            4 => format!("${right}"),
            _ => format!("%{}", REGISTERS[cell][size]),
        };
        let source = if is_unary { String::new() } else { text(from) + "," };
        rows.push(format!("{mnemonic}{} {source}{}", &"bwlq"[size..=size], text(to)));
        processor.run(mnemonic, to, from, right, 8 << size);
        for (skipped, (jump, is_taken)) in processor.jumps().into_iter().enumerate() {
            if rng.u8(..6) == 0 {
                rows.push(format!("{jump} L{nth}_{skipped} | ; movl $1,(t{nth}_{skipped})"));
                rows.push(format!("L{nth}_{skipped}: nop"));
                rows.push(format!("(* t{nth}_{skipped}={} *) nop", u8::from(!is_taken)));
            }
        }
    }
    let marks: Vec<_> =
        rows.iter().filter_map(|it| it.strip_prefix("(* ")?.strip_suffix(" *) nop")).collect();
    let count = format!("inc{} (m)", &"bwlq"[size_of_m..=size_of_m]);
    let hidden = [
        "movl $1,(f)",
        "cmpl $1,(f)",
        "je Out",
        &format!("Again: {count}"),
        "jmp Again",
        "Out: nop",
    ];
    let code = rows.iter().map(|it| format!("{it} | ;\n"));
    let code = code.chain(hidden.iter().filter(|_| is_open).map(|it| format!("| {it} ;\n")));
    let names = ["0:rax", "0:rbx", "0:rcx", "m"];
    let ends = names.iter().zip(processor.cells).map(|(name, value)| format!("{name}={value}"));
    let condition =
        ends.chain(marks.iter().map(|it| it.to_string())).collect::<Vec<_>>().join(" /\\ ");
    let start =
        format!("uint64_t 0:rax={a}; uint64_t 0:rbx={b}; uint64_t 0:rcx={c}; uint64_t m={m};");
    (format!("X86_64 t {{ {start} }}\nP0 | P1 ;\n{}", code.collect::<String>()), condition)
}

/// How many of the generated tests were accepted. Each of those must end as the processor does.
fn accepted(is_open: bool, rounds: u64) -> u64 {
    let mut accepted = 0;
    for seed in 0..rounds {
        let (code, condition) = generate(&mut Rng::with_seed(seed), is_open);
        let source = format!("{code}exists {condition}");
        let test = match Test::parse(&source) {
            Ok(test) => test,
            Err(errors) if errors[0].message.contains("more values than") => continue,
            Err(errors) => panic!("{source}\n{errors:?}"),
        };
        let text = test.model_text().unwrap_or_else(|errors| panic!("{source}\n{errors:?}"));
        let mut found = outcomes(&test, MemoryModel::Tso);
        assert_eq!(
            found.observation(),
            Some(Observation::Always),
            "{source}\n{}{text}",
            found.log().text()
        );
        let state = found.states().next().unwrap().clone();
        let run = found.run_to(&state).unwrap();
        let replayed = crate::machine::replay(&load(&text).unwrap(), MemoryModel::Tso, &run);
        assert!(replayed.is_ok(), "{source}\n{text}{replayed:?}");
        accepted += 1;
    }
    accepted
}

#[test]
fn arithmetic_on_values_that_are_known_is_the_processors() {
    let rounds = crate::random::setting("FENCEPOST_FUZZ", 600);
    // A few chains of stores give `m` more values than are kept.
    assert!(accepted(false, rounds) > rounds * 98 / 100);
}

#[test]
fn arithmetic_on_values_that_a_loop_leaves_open_is_the_processors() {
    let rounds = crate::random::setting("FENCEPOST_FUZZ", 300);
    assert!(accepted(true, rounds) > rounds * 9 / 10);
}
