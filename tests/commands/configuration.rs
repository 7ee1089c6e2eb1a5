use crate::run;
use crate::support::*;

#[test]
fn a_flag_beats_a_variable_which_beats_the_file() {
    let policies = ["file", "variable", "flag"].map(|id| always(id, "Permit"));
    let [file, variable, flag] = policies.each_ref().map(String::as_str);
    let site = folder(&[
        ("site/p/1.xml", file),
        ("site/p/2.xml", variable),
        ("site/p/3.xml", flag),
        ("site/t.toml", "policies = 'p'\nroot = 'file'\nmax_batch = 5"),
    ]);
    run(&site, "authorize --config site/t.toml read /").gives(0, &["`file`"]);
    run(&site, "--config site/t.toml authorize read /").gives(0, &["`file`"]);
    run(&site, "TRILBY_CONFIG=site/t.toml TRILBY_ROOT=variable authorize read /").gives(0, &["`variable`"]);
    run(&site, "TRILBY_ROOT=variable authorize --config site/t.toml --root flag read /").gives(0, &["`flag`"]);
    run(&site, "TRILBY_ROOT=variable authorize --config site/t.toml --policy site/p/3.xml read /")
        .gives(0, &["`flag`"]);
    run(&site, "authorize --root flag --combine deny-overrides read /").gives(2, &["--root and --combine"]);
}

#[test]
fn a_switch_can_be_set_and_unset_at_each_level() {
    let site = folder(&[("on.toml", "demo = true"), ("off.toml", "demo = false")]);
    run(&site, "authorize --config on.toml read /A").gives(0, &[]);
    run(&site, "authorize --config off.toml read /A").gives(1, &[]);
    run(&site, "TRILBY_DEMO=0 authorize --config on.toml read /A").gives(1, &[]);
    run(&site, "TRILBY_DEMO=no authorize --config off.toml --demo read /A").gives(0, &[]);
}

#[test]
fn every_mistake_in_the_file_is_named_with_its_line() {
    let site = folder(&[("t.toml", "polices = 'p'\nmax-batch = 0\nroot = ['a']\n"), ("syntax.toml", "\nroot = \n")]);
    run(&site, "authorize --config t.toml read /").gives(
        2,
        &["t.toml:1: unknown setting `polices`; did you mean `policies`?", "t.toml:2: `max-batch`", "t.toml:3: `root`"],
    );
    run(&site, "authorize --config syntax.toml read /").gives(2, &["syntax.toml:2: "]);
}

#[test]
fn what_init_writes_works_and_is_never_overwritten() {
    let site = folder(&[(
        "tree.ttl",
        format!("{AUTHZ}<info:fedora/a> authz:assignment [ authz:principal 'ann' ; authz:role 'reader' ] ."),
    )]);
    run(&site, "init site").gives(0, &["site/trilby.toml"]);
    run(&site, "check --config site/trilby.toml").gives(0, &["0 errors, 0 warnings"]);
    run(&site, "import --config site/trilby.toml tree.ttl").gives(0, &["3 triples"]);
    run(&site, "authorize --config site/trilby.toml --user ann read /a").gives(0, &["allow"]);
    run(&site, "authorize --config site/trilby.toml --demo read /A").gives(0, &["allow"]);
    run(&site, "init site").gives(2, &["already exists"]);
}
