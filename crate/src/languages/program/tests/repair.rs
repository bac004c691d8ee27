//! Fence repair, held to the text that its edits give.

use super::{case, checked, loaded};
use crate::MemoryModel::{self, Pso, Tso};
use crate::languages::program::edit::edits;
use crate::text::Span;
use crate::threads::{Action, Site};
use crate::{Options, Verdict, fences};

fn stores(source: &str) -> Vec<Site> {
    let steps = loaded(source).legend.steps.into_iter();
    let mut sites: Vec<_> =
        steps.filter(|it| it.action == Action::Store).map(|it| it.site).collect();
    sites.sort_by_key(|site| site.span.start);
    sites.dedup();
    sites
}

fn fenced(source: &str, spans: &[Span]) -> String {
    let mut text = source.to_owned();
    for edit in edits(source, spans).iter().rev() {
        text.replace_range(edit.span.start..edit.span.end, &edit.insert);
    }
    text
}

/// The lines of the least sets that make the edited text safe, and of those that also stop it hanging.
fn by_trying_all(source: &str, memory: MemoryModel) -> [Vec<Vec<usize>>; 2] {
    let (sites, mut least) = (stores(source), [Vec::new(), Vec::new()]);
    let members =
        |set: usize| sites.iter().enumerate().filter(move |it| set >> it.0 & 1 == 1).map(|it| it.1);
    for set in 0..1 << sites.len() {
        let is_new = least.each_ref().map(|found| found.iter().all(|&it: &usize| it & set != it));
        if is_new[1] {
            let report =
                checked(&fenced(source, &Vec::from_iter(members(set).map(|it| it.span))), memory);
            let is_safe = report.verdict == Verdict::Safe;
            least[0].extend((is_new[0] && is_safe).then_some(set));
            least[1].extend((is_safe && report.hang.is_none()).then_some(set));
        }
    }
    least.map(|sets| {
        sorted(sets.into_iter().map(|set| members(set).map(|it| it.line).collect()).collect())
    })
}

fn sorted(mut sets: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    sets.sort();
    sets
}

#[test]
fn the_sets_are_the_least_that_mend_the_text() {
    let either = "shared bool want[N]; shared int x;
        void raise() {
          want[me] = true;
        }
        threads 2 {
          if (choose()) raise(); else raise();
          for (int i = 0; i < 1; i++, x = 1) {}
          if (!want[other]) critical;
        }";
    let names = [
        "peterson_unfenced",
        "final_reads_locals",
        "index_by_none",
        "hang_lost_wakeup",
        "evaluation_order",
    ];
    let small =
        ["tas_counter_unfenced.fp", "mcs_unfenced.fp"].map(|it| case(it).replace("any", "2"));
    let sources =
        names.map(|it| case(&format!("{it}.fp"))).into_iter().chain(small).chain([either.into()]);
    for source in sources {
        for memory in [Tso, Pso] {
            let report = fences(&source, &Options::new(memory)).unwrap();
            let [safe, live] = by_trying_all(&source, memory);
            assert!(report.complete);
            assert_eq!(sorted(report.fence_lines.clone()), safe, "{memory}\n{source}");
            let Some(hangs) = report.hangs else { continue };
            let cleared =
                report.fence_lines.into_iter().zip(hangs.left).filter(|it| !it.1).map(|it| it.0);
            assert_eq!(
                sorted(cleared.chain(hangs.fence_lines).collect()),
                live,
                "{memory}\n{source}"
            );
        }
    }
}

#[test]
fn a_hang_that_sc_has_too_is_not_blamed_on_the_fences() {
    let hangs = fences(&case("hang_deadlock.fp"), &Options::new(Pso)).unwrap().hangs.unwrap();
    assert_eq!((hangs.left, hangs.fence_lines.len()), (vec![false], 0));
}

#[test]
fn a_fence_goes_in_as_the_text_around_it_is_laid_out() {
    for (before, after) in [
        ("\n    x = 1;\n", "\n    x = 1;\n    fence();\n"),
        ("\r\n\tx = 1; // why\r\n", "\r\n\tx = 1; // why\r\n\tfence();\r\n"),
        ("x = 1; return;", "x = 1; fence(); return;"),
        ("if (x) x = 1; else x--;", "if (x) { x = 1; fence(); } else { x--; fence(); }"),
        ("while (x) again: x = 0;", "while (x) again: { x = 0; fence(); }"),
        ("for (x = 0; x < 2; x++) {}", "for (x = 0, fence(); x < 2; x++, fence()) {}"),
    ] {
        let [source, expected] =
            [before, after].map(|it| format!("shared int x; threads 2 {{{it}}}"));
        assert_eq!(
            fenced(&source, &Vec::from_iter(stores(&source).iter().map(|it| it.span))),
            expected
        );
    }
}
