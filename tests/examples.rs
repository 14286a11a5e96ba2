//! The programs in `examples/`, each with the answers to its own queries.

pub mod common;

fn consult(file: &str, seed: u64) -> String {
    let run = common::pccfd(&["consult", file, "--seed", &seed.to_string()], "");
    assert_eq!((run.status, &*run.stderr), (Some(0), ""), "{file}");
    run.stdout
}

#[test]
fn examples_answer_their_queries() {
    for file in common::files_in("examples", "pl") {
        let name = file.file_stem().unwrap().to_str().unwrap();
        // Explanations name the file as it was given.
        let shown = consult(&format!("examples/{name}.pl"), 1);
        insta::assert_snapshot!(name, shown);
    }
}

#[test]
fn the_game_is_won_whatever_the_seed() {
    for seed in 2..6 {
        let story = consult("examples/four_two_one.pl", seed);
        let (_, rest) = story.split_once("the dice show [").expect(&story);
        let mut faces: Vec<_> = rest[..5].split(',').collect();
        faces.sort_unstable();
        assert_eq!(faces, ["1", "2", "4"], "{story}");
    }
}
