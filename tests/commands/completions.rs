//! `trilby completions`

use std::process::Command;

use crate::run;

/// What bash offers for the last of these words.
fn offered(words: &[&str]) -> String {
    let script = run(".", "completions bash").gives(0, &[]);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("trilby.bash"), script).unwrap();
    let ask = r#"source trilby.bash; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _trilby trilby "${@: -1}" "${@: -2:1}"; echo -n "${COMPREPLY[*]}""#;
    let output = Command::new("bash").args(["-c", ask, "bash"]).args(words).current_dir(&folder).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs bash")]
fn bash_completes_commands_flags_and_values() {
    assert_eq!(offered(&["trilby", "ser"]), "serve");
    assert_eq!(offered(&["trilby", "serve", "--dem"]), "--demo");
    assert_eq!(offered(&["trilby", "completions", "z"]), "zsh");
}

#[test]
fn each_shell_gets_its_own_script() {
    run(".", "completions zsh").gives(0, &["#compdef trilby", "--demo"]);
    run(".", "completions fish").gives(0, &["complete -c trilby", "-l demo"]);
    run(".", "completions csh").gives(2, &["csh", "bash"]);
}
