//! A proof of `safe` as SMT-LIB, for z3 to check. See docs/certificates.md.
//!
//! Invariant: `trusted/` states the model, the memory model and the obligations, and uses nothing
//! of this crate but `model/`. The rest only proposes an invariant and hints. If it is wrong, an
//! obligation fails.

mod counts;
mod helpers;
mod lemmas;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
mod trusted;
mod words;

use std::rc::Rc;

use self::trusted::Stage;
use crate::languages::cub;
use crate::model::{MemoryModel, Model};
use crate::search::Search;
use crate::search::evidence::{Evidence, Inquiry};

/// The way from a search that has ended to its certificate, a short step at a time.
pub struct Certifier {
    model: Rc<Model>,
    /// The memory model that the verdict is about.
    asked: MemoryModel,
    inquiry: Inquiry,
}

impl Certifier {
    /// `translation` is the `.cub` text that the model was made from, if the source is no such text.
    /// The certificate is about that one, with its names.
    pub fn new(search: &Search, translation: Option<&str>) -> Certifier {
        let load = |text| Rc::new(cub::load(text).expect("the search's model came from it"));
        let model = translation.map_or_else(|| search.model().clone(), load);
        Certifier { model, asked: search.options().memory, inquiry: Inquiry::new(search) }
    }

    /// In the end, the certificate or the reason why there is none.
    pub fn step(&mut self) -> Option<Result<String, String>> {
        Some(self.inquiry.step()?.map(|it| certificate(&self.model, self.asked, &it)))
    }
}

fn certificate(model: &Model, asked: MemoryModel, evidence: &Evidence) -> String {
    let stage = Stage::new(model, evidence.memory);
    stage.certificate(asked, &lemmas::proof(&stage, evidence))
}
