use futures_util::FutureExt;

use super::*;

const AUTHZ: &str = "@prefix authz: <http://fedora.info/definitions/v4/authorization#> .\n";

fn address(text: &str) -> (String, Option<Part>) {
    let address = Address::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    (address.path.to_string(), address.part)
}

fn tree(turtle: &str) -> Result<Repository, String> {
    Repository::from_turtle(format!("{AUTHZ}{turtle}")).map_err(|error| error.to_string())
}

fn nearest(repository: &Repository, path: &str) -> Arc<Place> {
    repository.nearest(&Address::parse(path).unwrap().path).now_or_never().unwrap().unwrap()
}

#[test]
fn every_spelling_of_a_path_names_one_resource() {
    for (text, path, part) in [
        ("/", "/", None),
        ("info:fedora", "/", None),
        ("info:fedora/", "/", None),
        ("/a/b/", "/a/b", None),
        ("INFO:fedora/a/%62", "/a/b", None),
        ("info:fedora/a%2541", "/a%41", None),
        ("info:fedora/a%3Bb%23c", "/a;b#c", None),
        ("info:fedora/%C3%A9+x", "/é+x", None),
        ("/100%/.hidden/a b", "/100%/.hidden/a b", None),
        ("/a#x/../b", "/a", None),
        ("/{}a[1]/{}b", "/a/b", None),
        ("/{}a/{http://example.org/ns#}b", "/a/{http:||example.org|ns#}b", None),
        ("/{}a/{http://www.jcp.org/jcr/1.0}content/{http://www.jcp.org/jcr/1.0}data", "/a", Some(Part::Content)),
        ("/{}a/{http://fedora.info/definitions/v4/authorization#}policy", "/a", Some(Part::Authz)),
        ("/tx:83e34464-144e-43d9-af13-b50ec7bb3d25", "/", None),
        ("info:fedora/a/fcr%3Ametadata", "/a", Some(Part::Metadata)),
        ("/a/fcr:metadata/fcr:versions/20300101", "/a", Some(Part::Metadata)),
        ("/a/fcr:versions/fcr:acl#x", "/a", Some(Part::Acl)),
        ("/a/fcr:accessroles/fcr:acl", "/a", Some(Part::Acl)),
        ("/a/fcr:metadata/jcr:content", "/a", Some(Part::Content)),
        ("/fcr:accessroles", "/", Some(Part::AccessRoles)),
    ] {
        assert_eq!(address(text), (path.to_owned(), part), "{text}");
    }
}

#[test]
fn an_ambiguous_path_is_refused_with_the_cause_or_the_spelling_to_use() {
    for (text, expected) in [
        ("/a/../b", "`/b`"),
        ("info:fedora/a/%2e%2e/b", "`/b`"),
        ("//a", "`/a`"),
        ("/a//", "`/a`"),
        ("/a;x=1", "`info:fedora/a%3Bx=1`"),
        ("/a%41", "`info:fedora/a%2541`"),
        ("info:fedora/a%2Fb", "encoded slash"),
        ("info:fedora/a%00", "control character"),
        ("info:fedora/a%20/b", "white space"),
        ("info:fedora/a%zz", "no escape"),
        ("info:fedora/%ff", "not UTF-8"),
        ("info:fedora/a?b", "`info:fedora/a%3Fb`"),
        (" /a", "`/a`"),
        ("/{a", "brace"),
        ("/{}a/{b/c", "brace"),
        ("/tx:1/a", "UUID"),
        ("/tx:83e34464-144e-43d9-af13-b50ec7bb3d25/tx:83e34464-144e-43d9-af13-b50ec7bb3d25/a", "a second `tx:`"),
        ("info:fedora/tx:83e34464-144e-43d9-af13-b50ec7bb3d25/tx%3A1", "a second `tx:`"),
        ("/a/authz:x/file", "`authz:` name"),
        ("/a/fcr:versions/v1/child", "the child itself"),
        (&"/a".repeat(5_000), "limit"),
    ] {
        let refusal = Address::parse(text);
        assert!(
            matches!(&refusal, Err(AddressError::Ambiguous(message)) if message.contains(expected)),
            "{text}: {refusal:?}"
        );
    }
    for text in ["", "a/b", "info:fedorax/a", "http://example.org/a"] {
        assert!(matches!(Address::parse(text), Err(AddressError::Foreign(_))), "{text}");
    }
}

#[test]
fn an_odd_spelling_is_seen_wherever_it_stands_in_a_path() {
    for (before, after) in (0..40).flat_map(|before| (1..40).map(move |after| ("a".repeat(before), "b".repeat(after))))
    {
        for odd in ["//", "/./", ";", "\n"] {
            assert!(Address::parse(&format!("/{before}{odd}{after}")).is_err(), "/{before}{odd}{after}");
        }
    }
}

#[test]
fn the_uri_of_a_path_reads_back_as_that_path() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2_000 {
        let name: String =
            (0..4).map(|_| random.choice("a%41;#? é+{}\\\"<[.".chars().collect::<Vec<_>>()).unwrap()).collect();
        let path = format!("/{name}x");
        assert_eq!(address(&uri_of(&path)).0, path);
        assert!(oxrdf::NamedNode::new(uri_of(&path)).is_ok(), "{path}");
    }
}

#[test]
fn ancestors_exist_by_implication_and_the_nearest_stands_for_what_does_not() {
    let repository = tree("<info:fedora/a/b/c> a <urn:x> .").unwrap();
    // The second round is answered from the cache.
    for _ in 0..2 {
        for (path, expected) in
            [("/a/x", "/a"), ("/a/x/c", "/a"), ("/a/b", "/a/b"), ("/a/b/c/d/e", "/a/b/c"), ("/ab", "/"), ("/", "/")]
        {
            assert_eq!(nearest(&repository, path).path.as_str(), expected, "{path}");
        }
    }
}

#[test]
fn a_missing_path_that_may_spell_an_existing_one_is_not_governed_from_above() {
    let repository =
        tree("<info:fedora/a/x> a <urn:x> . <info:fedora/a/e%CC%81> a <urn:x> . <info:fedora/a/y%5B1%5D> a <urn:x> .");
    let repository = repository.unwrap();
    for path in ["/a/x[1]", "/a/{}x", "/a[1]/x", "/a/x?download", "/a/x[1]/new", "/a/é"] {
        let refusal = repository.nearest(&Path::new(path)).now_or_never().unwrap().unwrap_err();
        assert!(refusal.to_string().contains("may be read as `/a/"), "{path}: {refusal}");
    }
    for (path, expected) in [("/a/y[1]", "/a/y[1]"), ("/a/z[1]", "/a"), ("/a/why?", "/a"), ("/a/{}", "/a"), ("/?", "/")]
    {
        assert_eq!(nearest(&repository, path).path.as_str(), expected, "{path}");
    }
}

#[test]
fn a_walk_takes_in_descendants_but_not_siblings_with_the_same_beginning() {
    let subjects = ["a/1/x", "a/2", "a-b", "ab/1", "a/1!"].map(|path| format!("<info:fedora/{path}> a <urn:x> .\n"));
    let repository = tree(&subjects.concat()).unwrap();
    assert_eq!(walk(&repository, "/a", usize::MAX), ["/a/1", "/a/1/x", "/a/1!", "/a/2"]);
    assert_eq!(walk(&repository, "/", 1), ["/a", "/a-b", "/ab"]);
}

#[test]
fn a_walk_goes_on_from_one_page_of_children_to_the_next() {
    for count in [63, 64, 65, 128, 200] {
        let paths: Vec<_> =
            (0..count).flat_map(|number| [format!("/{number:03}"), format!("/{number:03}/x")]).collect();
        let turtle: String = paths.iter().map(|path| format!("<info:fedora{path}> a <urn:x> .\n")).collect();
        assert_eq!(walk(&tree(&turtle).unwrap(), "/", usize::MAX), paths);
    }
}

fn walk(repository: &Repository, top: &str, depth: usize) -> Vec<String> {
    let mut walk = repository.descendants(nearest(repository, top), depth);
    std::iter::from_fn(|| walk.next().now_or_never().unwrap()).map(|place| place.unwrap().path.to_string()).collect()
}

#[test]
fn the_counts_of_what_is_below_follow_every_edit() {
    let store = Embedded::empty();
    let mut random = fastrand::Rng::with_seed(1);
    let mut any_path =
        move || -> String { (0..random.usize(1..5)).map(|_| random.choice(["/a", "/b", "/a-b"]).unwrap()).collect() };
    let mut mentioned = vec![Path::ROOT];
    for round in 0..200 {
        let paths = [any_path(), any_path(), any_path()];
        mentioned.extend(paths.iter().map(Path::new));
        let turtle = paths.iter().map(|path| format!("<info:fedora{path}> a <urn:x> .")).collect::<String>().into();
        let edit = match round % 3 {
            0 => Edit::Import { turtle, replaces: round % 30 == 0 },
            1 => Edit::Content { path: Path::new(&paths[0]), bytes: b"x".into() },
            _ if store.has(&Path::new(&paths[0])).unwrap() => Edit::Remove(Address::parse(&paths[0]).unwrap()),
            _ => continue,
        };
        store.prepare(edit).unwrap().commit().unwrap();
        mentioned.sort();
        mentioned.dedup();
        let repository = Repository::of(Source::Embedded(store.clone()), None);
        for path in &mentioned {
            let walked =
                |depth| if store.has(path).unwrap() { walk(&repository, path.as_str(), depth).len() } else { 0 };
            let census = store.census(path).unwrap();
            assert_eq!((census.children, census.descendants), (walked(1), walked(usize::MAX)), "{path}, round {round}");
        }
    }
}

#[test]
fn only_the_resource_and_its_description_give_it_properties() {
    let repository = tree(
        r#"<info:fedora/a> <urn:p> "own" . <info:fedora/a/fcr:metadata> <urn:p> "described" . <info:fedora/a#f> <urn:p> "fragment" . <info:fedora/a/fcr:acl> <urn:p> "acl" ."#,
    );
    let place = nearest(&repository.unwrap(), "/a");
    assert_eq!(place.resource.objects("urn:p").filter_map(text_of).collect::<Vec<_>>(), ["own", "described"]);
}

#[test]
fn what_bears_on_access_is_never_passed_over_in_silence() {
    for (turtle, expected) in [
        (r#"<info:fedora/a> authz:policy "info:fedora/p" ."#, "no IRI"),
        ("<http://localhost/rest/a> authz:policy <info:fedora/p> .", "only a resource"),
        ("<info:fedora/a#f> authz:policy <info:fedora/p> .", "only a resource"),
        (r#"<info:fedora/a> authz:assignment [ authz:principal "x" ] ."#, "malformed"),
        (r#"<info:fedora/a> authz:assignment [ authz:principal " " ; authz:role "r" ] ."#, "malformed"),
        (r#"<info:fedora/a> authz:principal "x" ; authz:role "r" ."#, "malformed"),
        (r#"<info:fedora/a> <urn:trilby:content> "x", "y" ."#, "one literal"),
        ("<info:fedora/a/../b> a <urn:x> .", "`..`"),
        ("<info:fedora/a> a\n<urn:x> <urn:y> .", "line 3"),
    ] {
        let refusal = tree(turtle).unwrap_err();
        assert!(refusal.contains(expected), "{turtle}: {refusal}");
    }
}

#[test]
fn the_demo_is_sound() {
    let demo = Repository::demo();
    assert_eq!(walk(&demo, "/", usize::MAX).len(), 8);
}
