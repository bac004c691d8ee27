//! The wording of "expected this, found that", and the mend for each likely slip.

use super::lexer::{Kind, Token};
use super::tokens::{DECLARATION_KEYWORDS, OTHER_KEYWORDS, Tokens, is_keyword};
use crate::text::{Diagnostic, nearest, quote};

pub const DECLARATION: &str = "a declaration such as `type`, `array`, `init` or `transition`";
pub const VARIABLE: &str = "a variable's name";
pub const CONSTRUCTOR: &str = "a constructor";
pub const PROCESS: &str = "a process variable";
pub const TYPE: &str = "a type's name";
pub const PARAMETER: &str = "a parameter or `)`";
pub const UPDATE: &str = "an update such as `X := True`, or `}`";
pub const END_OF_UPDATE: &str = "`;` or `}`";
pub const END_OF_FORMULA: &str = "`&&`, `||` or `}`";

/// The error for finding something else than `expected` at the head of `input`.
pub fn unexpected(expected: &str, input: Tokens) -> Diagnostic {
    let found = input.peek();
    let shown = match found.text.chars().next() {
        None => "the end of the text".to_owned(),
        Some(c) if c.is_ascii_graphic() || c.is_alphanumeric() => quote(found.text),
        Some(c) => format!("the character U+{:04X}", u32::from(c)),
    };
    let span = if found.kind == Kind::End { input.previous().span } else { found.span };
    let message = format!("expected {expected}, found {shown}");
    Diagnostic { message, span, help: mend(expected, input.previous(), found) }
}

fn mend(expected: &str, previous: &Token, found: &Token) -> Option<String> {
    let text = found.text;
    let mend = match (expected, text) {
        (END_OF_FORMULA | "`)`" | "`:`", ":=") => "`:=` assigns; to compare, write `=`",
        (END_OF_FORMULA, ";" | ",") => "join conditions with `&&`",
        (END_OF_FORMULA | "`)`", "|") => "write `||` for \"or\"",
        (END_OF_FORMULA | "`)`", "=" | "<>" | "<" | "<=" | ">" | ">=") => {
            "comparisons do not chain: join them with `&&`, as in `0 < X && X < 5`"
        }
        (END_OF_UPDATE, "=" | "<>" | "<" | "<=" | ">" | ">=") => {
            "a comparison is not a value: write `case | X = Y : True | _ : False`"
        }
        ("`:=`", "+" | "-") => "write the update in full, as in `X := X + 1`",
        (UPDATE, "fence") => "`fence()` is a condition: put it in `requires { ... }`",
        (UPDATE, "if") => "choose a value with `X := case | condition : value | _ : value`",
        (_, "/") => "there is no division: only `+`, `-`, and `*` and `%` by a number",
        (END_OF_FORMULA | END_OF_UPDATE | "`)`", "mod") => "write `%` for a remainder",
        (DECLARATION, "}") => "this brace closes nothing",
        (DECLARATION, ";") => "no `;` follows a declaration",
        (_, ")") if previous.text == "*" => "this `*)` closes no comment",
        (_, "*") if expected == DECLARATION => "a comment starts with `(*` and ends with `*)`",
        (END_OF_FORMULA | END_OF_UPDATE | UPDATE, _)
            if found.kind == Kind::End || DECLARATION_KEYWORDS.contains(&text) =>
        {
            "a `}` is missing before this point"
        }
        (PROCESS | PARAMETER | TYPE | VARIABLE | CONSTRUCTOR, _) if is_keyword(text) => {
            return Some(format!("`{text}` is a keyword, so it cannot be a name"));
        }
        (VARIABLE | CONSTRUCTOR | UPDATE, _) if found.kind == Kind::Lower => {
            "variables and constructors start with an upper-case letter"
        }
        (PROCESS | PARAMETER | TYPE, _) if found.kind == Kind::Upper => {
            "processes and types start with a lower-case letter"
        }
        (END_OF_FORMULA, _) if matches!(found.kind, Kind::Upper | Kind::Lower) => {
            "is a `&&` missing before this?"
        }
        (DECLARATION, _) => return meant(text, DECLARATION_KEYWORDS.into_iter().chain(["weak"])),
        _ => return meant(text, OTHER_KEYWORDS.into_iter().filter(|it| it.len() > 3)),
    };
    Some(mend.to_owned())
}

fn meant<'a>(text: &str, keywords: impl Iterator<Item = &'a str>) -> Option<String> {
    let keyword = nearest(text, keywords).filter(|&keyword| keyword != text)?;
    Some(format!("did you mean `{keyword}`?"))
}
