//! The help, the man pages, the completions, and the manual's agreement with them.

use std::collections::BTreeSet;

use crate::common::Scratch;

fn long_flags(text: &str) -> BTreeSet<&str> {
    let words = text.split(|character: char| !character.is_ascii_alphabetic() && character != '-');
    words.filter(|word| word.starts_with("--") && word.ends_with(char::is_alphabetic)).collect()
}

#[test]
fn the_help_is_grouped_and_has_examples() {
    let run = Scratch::new().run("--help").exits(0);
    for heading in ["Commands", "Output", "Curves", "Look and size", "Input", "Ink", "Limits", "Examples"] {
        assert!(run.text().contains(&format!("\n{heading}:\n")), "{heading}");
    }
    Scratch::new().run("").exits(2).says("Usage:");
    assert_eq!(Scratch::new().run("--version").exits(0).text().trim(), concat!("inkcurve ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_flag_is_in_the_manual_the_man_page_and_the_completions() {
    let scratch = Scratch::new();
    let help = scratch.run("--help").exits(0);
    let flags = long_flags(help.text());
    assert!(flags.len() > 25);
    let print = |arguments| scratch.run(arguments).exits(0).text().to_owned();
    let texts = [
        include_str!("../../docs/command-line.md").to_owned(),
        print("man").replace(r"\-", "-").replace('\\', " ").replace("fB", ""),
        print("completions bash"),
        print("completions zsh"),
        print("completions fish").replace("-l ", "--"),
    ];
    for text in &texts {
        assert_eq!(Vec::from_iter(flags.difference(&long_flags(text))), [""; 0].each_ref(), "in {text:.60}");
    }
}

#[test]
fn every_command_gets_a_man_page() {
    let scratch = Scratch::new();
    scratch.run("man -o man1").exits(0);
    let commands = ["-completions", "-describe", "-fit", "-man", "-match", ""];
    assert_eq!(scratch.files("man1"), commands.map(|command| format!("inkcurve{command}.1")));
    assert!(scratch.text("man1/inkcurve.1").contains(".SH EXAMPLES\n.nf\ninkcurve scan.png"));
}
