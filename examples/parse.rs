//! Parses the sentences on the command line with the built-in grammar, and says why any has no parse.
//!
//! `cargo run --example parse -- "kim walks" "kim walk"`

fn main() -> Result<(), petfsg::Error> {
    let workbench = petfsg::Workbench::sample()?;
    for sentence in std::env::args().skip(1) {
        let outcome = workbench.parse(&sentence)?;
        println!("{sentence}: {}", outcome.count);
        outcome
            .analyses
            .iter()
            .for_each(|analysis| println!("{}{}", analysis.tree, analysis.structure));
        outcome
            .reasons
            .iter()
            .for_each(|reason| println!("  {reason}"));
    }
    Ok(())
}
