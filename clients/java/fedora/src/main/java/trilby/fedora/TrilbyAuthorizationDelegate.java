package trilby.fedora;

import java.security.Principal;
import java.util.Arrays;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.jcr.RepositoryException;
import javax.jcr.Session;
import org.fcrepo.auth.common.FedoraAuthorizationDelegate;
import org.modeshape.jcr.value.Path;
import trilby.pep.Pep;

/**
 * Has Trilby decide each of ModeShape's permission checks, so that the same rules bind Fedora's Java classes and its
 * REST API. Fedora does not ask about {@code fedoraAdmin}.
 */
public final class TrilbyAuthorizationDelegate implements FedoraAuthorizationDelegate {
    private static final Logger LOG = Logger.getLogger(TrilbyAuthorizationDelegate.class.getName());

    /** Set while this thread looks at the repository to frame a question, since each look is checked in turn. */
    private final ThreadLocal<Boolean> looking = new ThreadLocal<>();
    private final Pep pep;

    /** The caller still owns {@code pep}, and closes it. */
    public TrilbyAuthorizationDelegate(Pep pep) {
        this.pep = pep;
    }

    @Override
    public Principal getEveryonePrincipal() {
        return Caller.EVERYONE;
    }

    @Override
    public boolean hasPermission(Session session, Path path, String[] actions) {
        if (looking.get() != null) {
            return Arrays.stream(actions).allMatch("read"::equals);
        }
        try {
            Caller caller = new Caller(session);
            List<String> wanted = Arrays.asList(actions);
            return targets(session, path, wanted).stream().allMatch(target -> caller.may(wanted, target, pep));
        } catch (RepositoryException | RuntimeException failure) {
            LOG.log(Level.WARNING, "access is refused, since the question could not be framed", failure);
            return false;
        }
    }

    private List<String> targets(Session session, Path path, List<String> actions) throws RepositoryException {
        looking.set(true);
        try {
            return new Targets(session).of(path, actions);
        } finally {
            looking.remove();
        }
    }
}
