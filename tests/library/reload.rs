use std::fs;
use std::time::{Duration, Instant};

use tempfile::TempDir;
use trilby::{Decision, Pdp};

use crate::decision;
use crate::support::*;

/// Open, but for what `closing.xml` says.
fn site() -> TempDir {
    folder(&[
        ("top.xml", set("top", "permit-unless-deny", &policy_reference("closing"))),
        ("closing.xml", always("closing", "Deny")),
    ])
}

fn load(folder: &TempDir) -> Pdp {
    Pdp::builder().policies(folder.path()).build().unwrap()
}

#[test]
fn no_beginning_of_a_file_changes_anything() {
    let site = site();
    let pdp = load(&site);
    let opening = format!("<?xml version=\"1.0\"?>\n<!-- open -->\n{}", always("closing", "Permit"));
    for length in 0..opening.len() {
        write(&site, "closing.xml", &opening[..length]);
        assert_mentions(pdp.reload().unwrap_err(), &["closing.xml"]);
        assert_eq!(decision(&pdp), Decision::Deny, "{length}");
    }
    write(&site, "closing.xml", opening);
    assert_eq!((pdp.reload().unwrap(), pdp.reload().unwrap(), decision(&pdp)), (true, false, Decision::Permit));
}

#[test]
fn while_any_file_is_broken_no_other_change_takes_effect() {
    let site = site();
    let pdp = load(&site);
    write(&site, "sub/broken.xml", "<Policy>");
    write(&site, "closing.xml", always("closing", "Permit"));
    assert!(pdp.reload().is_err() && pdp.reload().is_err());
    assert_eq!(decision(&pdp), Decision::Deny);
    fs::remove_dir_all(site.path().join("sub")).unwrap();
    assert_eq!((pdp.reload().unwrap(), decision(&pdp)), (true, Decision::Permit));
}

#[test]
fn an_edit_that_keeps_the_size_and_the_time_is_seen() {
    let site = site();
    let (pdp, file) = (load(&site), site.path().join("closing.xml"));
    let modified = fs::metadata(&file).unwrap().modified().unwrap();
    write(&site, "closing.xml", always("closinh", "Deny"));
    fs::File::options().write(true).open(&file).unwrap().set_modified(modified).unwrap();
    assert_eq!((pdp.reload().unwrap(), decision(&pdp)), (true, Decision::Indeterminate));
}

#[test]
fn a_deleted_default_policy_hands_over_to_no_other() {
    let site = folder(&[
        ("global.xml", always("info:fedora/policies/GlobalRolesPolicySet", "Deny")),
        ("other.xml", always("other", "Permit")),
    ]);
    let pdp = load(&site);
    fs::remove_file(site.path().join("global.xml")).unwrap();
    assert_eq!((pdp.reload().unwrap(), decision(&pdp)), (true, Decision::Indeterminate));
}

#[test]
fn what_editors_and_other_tools_leave_behind_is_passed_over() {
    let site = site();
    for name in
        [".closing.xml.swp", "closing.xml~", ".#closing.xml", "._closing.xml", "..data/closing.xml", ".git/x.xml"]
    {
        write(&site, name, "<Policy");
    }
    write(&site, "pom.xml", "<project/>");
    #[cfg(unix)]
    std::os::unix::fs::symlink(site.path(), site.path().join("loop")).unwrap();
    assert_eq!(decision(&load(&site)), Decision::Deny);
}

#[test]
fn a_watched_folder_can_be_replaced_whole_and_then_edited() {
    let parent = folder(&[("live/p.xml", always("p", "Deny")), ("next/p.xml", always("p", "Permit"))]);
    let at = |name| parent.path().join(name);
    let pdp = Pdp::builder().policies(at("live")).watch().build().unwrap();
    let comes_to = |expected| {
        let began = Instant::now();
        while decision(&pdp) != expected {
            assert!(began.elapsed() < Duration::from_secs(30), "it never became {expected}");
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    fs::rename(at("live"), at("old")).unwrap();
    fs::rename(at("next"), at("live")).unwrap();
    comes_to(Decision::Permit);
    write(&parent, "live/p.xml", always("p", "Deny"));
    comes_to(Decision::Deny);
}
