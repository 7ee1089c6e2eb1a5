package trilby.fedora;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import javax.jcr.Node;
import javax.jcr.Property;
import javax.jcr.PropertyIterator;
import javax.jcr.RepositoryException;
import javax.jcr.Session;
import org.modeshape.jcr.value.Name;
import org.modeshape.jcr.value.Path;

/** What one of ModeShape's checks is about, as Trilby's {@code info:fedora} URIs. */
final class Targets {
    private static final String AUTHZ = "http://fedora.info/definitions/v4/authorization#";
    private static final String CONTENT = "jcr:content";
    private static final String VERSIONS = "/jcr:system/jcr:versionStorage/";
    /** By these a frozen node and a version history name their original. */
    private static final String[] ORIGINALS = {"jcr:frozenUuid", "jcr:versionableUuid"};

    private final Session session;

    Targets(Session session) {
        this.session = session;
    }

    List<String> of(Path path, List<String> actions) throws RepositoryException {
        String jcrPath = jcrPath(path);
        List<String> targets = new ArrayList<>();
        targets.add(uri(jcrPath.startsWith(VERSIONS) ? original(jcrPath) : jcrPath));
        if (actions.contains("set_property") && !jcrPath.startsWith(VERSIONS) && session.nodeExists(jcrPath)) {
            addUnsavedProperties(session.getNode(jcrPath), targets);
        }
        return targets;
    }

    /**
     * ModeShape asks whether a node may be changed, but does not say which property; it could be the policy link.
     * Fedora sets the time of modification last, and by that check the other changes can be seen.
     */
    private void addUnsavedProperties(Node node, List<String> targets) throws RepositoryException {
        for (PropertyIterator properties = node.getProperties(); properties.hasNext();) {
            Property property = properties.nextProperty();
            if (property.isNew() || property.isModified()) {
                targets.add(uri(property.getPath()));
            }
        }
        // A binary's description is kept on this child, and Fedora asks about the parent in its place.
        if (node.hasNode(CONTENT)) {
            addUnsavedProperties(node.getNode(CONTENT), targets);
        }
    }

    /** Versions are kept in a tree of their own, where the root's rules would open those of a closed resource. */
    private String original(String jcrPath) throws RepositoryException {
        for (String path = jcrPath; path.startsWith(VERSIONS); path = path.substring(0, path.lastIndexOf('/'))) {
            for (String name : ORIGINALS) {
                if (session.propertyExists(path + "/" + name)) {
                    return session.getNodeByIdentifier(session.getProperty(path + "/" + name).getString()).getPath();
                }
            }
        }
        return jcrPath;
    }

    private String jcrPath(Path path) throws RepositoryException {
        StringBuilder text = new StringBuilder();
        for (Path.Segment segment : path) {
            Name name = segment.getName();
            String prefix = session.getNamespacePrefix(name.getNamespaceUri());
            text.append('/').append(prefix.isEmpty() ? "" : prefix + ":").append(name.getLocalName());
            text.append(segment.hasIndex() ? "[" + segment.getIndex() + "]" : "");
        }
        return path.isRoot() ? "/" : text.toString();
    }

    /** Names keep their prefixes, as in Fedora's URLs, by which Trilby looks the resource up. */
    private String uri(String jcrPath) throws RepositoryException {
        StringBuilder uri = new StringBuilder("info:fedora");
        for (String name : jcrPath.substring(1).split("/")) {
            // Below this node Fedora keeps the resource's fragments.
            if (name.equals("#")) {
                break;
            }
            escape(withStandardPrefix(name.replaceFirst("\\[\\d+]$", "")), uri.append('/'));
        }
        return uri.toString();
    }

    /** Whoever first uses a namespace chooses its prefix, but Trilby knows access control by this one. */
    private String withStandardPrefix(String name) throws RepositoryException {
        int colon = name.indexOf(':');
        boolean isAuthz = colon > 0 && AUTHZ.equals(session.getNamespaceURI(name.substring(0, colon)));
        return isAuthz ? "authz" + name.substring(colon) : name;
    }

    private static void escape(String name, StringBuilder uri) {
        for (byte octet : name.getBytes(StandardCharsets.UTF_8)) {
            boolean isPlain = octet > 0 && (Character.isLetterOrDigit(octet) || "-._~:".indexOf(octet) >= 0);
            uri.append(isPlain ? String.valueOf((char) octet) : String.format("%%%02X", octet));
        }
    }
}
